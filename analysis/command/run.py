"""`cpue-workbench run`: a recipe or a project to a folder of results, with no window."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.basics.wording import listed
from analysis.command.status import exit_status
from analysis.drawing import TableExhibit
from analysis.errors import InputError
from analysis.exhibits import catalog
from analysis.exhibits.entry import Entry
from analysis.exhibits.privacy import STAMP
from analysis.exhibits.release.view import OPEN
from analysis.exhibits.withholding import has_vessels, privacy_of
from analysis.pipeline import Cache, DiscardsRun, HistoricalRun, IndexRun, Run
from analysis.project.analysis import Analysis, compared_with, open_recipe
from analysis.project.file import load_project
from analysis.report import exports
from analysis.report.document import Document
from analysis.report.handoff import MODELS
from analysis.report.writers import FORMATS, table_csv, write_report
from analysis.system.saving import make_folder, save_bytes

_TABLES = (
    "selection",
    "coefficients",
    "variances",
    "deviance-rate",
    "deviance-binomial",
    "sensitivities",
    "cross-validation",
    "tests",
    "strata",
    "method",
)


@dataclass(frozen=True)
class _Outputs:
    """What is asked for besides the tables."""

    reports: Sequence[str]
    inputs: Sequence[str]
    r_script: bool
    folder: Path  # the recipe's own, against which its Word template is found


def run_command(
    target: str, out: Path, reports: Sequence[str] = (), inputs: Sequence[str] = (), r_script: bool = False
) -> int:
    """The exit status: 0, 2 for a problem with the input, 3 for a fit that did not converge."""
    return exit_status(lambda: run_file(target, out, reports, inputs, r_script, echo=True))


def run_file(
    target: str | Path,
    out: Path,
    reports: Sequence[str] = (),
    inputs: Sequence[str] = (),
    r_script: bool = False,
    echo: bool = False,
) -> None:
    """A project of several analyses gets a numbered folder for each. One that fails does not stop the others."""
    for asked, known, flag in ((reports, FORMATS, "--report"), (inputs, MODELS, "--inputs")):
        if unknown := [name for name in asked if name not in known]:
            raise InputError(f"{flag} cannot be {listed(unknown)}. Use {listed(known, word='or')}.")
    cache, failures = Cache(), []
    outputs = _Outputs(reports, inputs, r_script, Path(target).parent)
    jobs = _open(str(target), cache)
    for number, (analysis, others) in enumerate(jobs, 1):
        name = "-".join([f"{number:02}", *re.findall(r"\w+", analysis.recipe.title.lower())])[:60]
        folder, prefix = (out / name, f"{name}: ") if len(jobs) > 1 else (out, "")
        try:
            run = analysis.run(cache)
            warnings = _write_species(run, folder, outputs)
            warnings += _write(run, [each.run(cache) for each in others], folder, outputs)
        except InputError as error:
            failures.append(type(error)(f"{prefix}{error}"))
            continue
        if echo:
            for text in warnings:
                print(f"Warning: {prefix}{text}", file=sys.stderr)
    if failures:
        raise type(failures[0])(" ".join(map(str, failures)))


def _open(target: str, cache: Cache) -> list[tuple[Analysis, list[Analysis]]]:
    """Each analysis, with those that it is compared with."""
    if target.startswith("example:"):
        from analysis.examples import load_example

        example = load_example(target.removeprefix("example:"))
        return [(Analysis(example.recipe, example.sources), [])]
    path = Path(target)
    if path.suffix.lower() == ".cpue":
        project = load_project(path)
        cache.hold(dict(project.results))
        return [(analysis, compared_with(analysis, project.analyses)) for analysis in project.analyses]
    analysis = open_recipe(path)
    others = [open_recipe(path.parent / name) for name in analysis.recipe.compare]
    if any(other.recipe.kind != analysis.recipe.kind for other in others):
        raise InputError(f"{path.name}: compare must name recipes of the same kind, {analysis.recipe.kind}.")
    return [(analysis, others)]


def _entries(run: Run) -> list[Entry]:
    if isinstance(run, IndexRun):
        return [*catalog.model_entries(run), *catalog.what_if_entries(run)]
    if isinstance(run, DiscardsRun):
        matching = catalog.matching_entries(run) if run.recipe.matching.measures else []
        return [*catalog.estimate_entries(run), *matching]
    assert isinstance(run, HistoricalRun)
    return catalog.landings_entries(run)


def _write_species(run: Run, out: Path, outputs: _Outputs) -> list[str]:
    """A folder for each of the recipe's `targets`, if it has any. Gives a warning for each that failed."""
    if not (isinstance(run, IndexRun) and run.recipe.targets):
        return []
    from analysis.report.species_files import write_species

    results = write_species(run, out / "species", lambda own, folder: _write(own, (), folder, outputs))
    return [f"There is no index for “{each.name}”. {each.failure}" for each in results if each.failure]


def _write(run: Run, others: Sequence[Run], out: Path, outputs: _Outputs) -> list[str]:
    """Everything is worked out before anything is written. Gives the warnings."""
    summary, privacy = run.summary(), privacy_of(run)
    warnings = list(summary["warnings"])
    files = {f"{run.table_name}.csv": exports.columns_csv(run.columns(), bool(privacy.years))}
    for entry in _entries(run):
        if entry.key in _TABLES and isinstance(table := entry.make(OPEN), TableExhibit):
            files[f"tables/{entry.key}.csv"] = table_csv(table, exports.stamp_for(entry, table, privacy))
    for model in outputs.inputs:
        made = exports.model_inputs(run, model)
        files |= {name: text.encode() for name, text in made.files.items()}
        warnings += made.warnings
    if outputs.r_script:
        from analysis.report.r_script import script_files

        if not isinstance(run, IndexRun):
            raise InputError("--r-script is for an index, which has a model to refit.")
        files |= script_files(run)
    if outputs.reports:
        document = _write_reports(run, others, out, outputs)
        warnings += [notice.text for notice in document.warnings]
        summary["withheld"] = [f"{line.what}. {line.why}." for line in document.withheld]
    summary["warnings"] = list(dict.fromkeys(warnings))
    # Its counts and warnings withhold nothing.
    files["summary.json"] = exports.summary_json({"marking": STAMP, **summary} if has_vessels(run) else summary)
    for name, content in files.items():
        make_folder((out / name).parent)
        save_bytes(out / name, content)
    return list(dict.fromkeys(warnings))


def _write_reports(run: Run, others: Sequence[Run], out: Path, outputs: _Outputs) -> Document:
    from analysis.report.compose import compose

    document = compose(run, others)
    if document.template:
        document = replace(document, template=str(outputs.folder / document.template))
    make_folder(out)
    write_report(document, {name: out / f"report.{name}" for name in outputs.reports})
    return document
