"""`cpue-workbench run`: a recipe or a project to a folder of results, with no window."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from analysis.basics.wording import listed
from analysis.drawing import TableExhibit
from analysis.errors import InputError, NotConvergedError
from analysis.exhibits import catalog
from analysis.exhibits.entry import Entry
from analysis.exhibits.privacy import OPEN, STAMP
from analysis.exhibits.withholding import has_vessels, privacy_of
from analysis.pipeline import Cache, DiscardsRun, HistoricalRun, IndexRun, Run
from analysis.project.analysis import Analysis, compared_with, open_recipe
from analysis.project.file import load_project
from analysis.report import exports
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


def run_command(
    target: str, out: Path, reports: Sequence[str] = (), inputs: Sequence[str] = (), r_script: bool = False
) -> int:
    """The exit status: 0, 2 for a problem with the input, 3 for a fit that did not converge."""
    try:
        run_file(target, out, reports, inputs, r_script, echo=True)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 3 if isinstance(error, NotConvergedError) else 2
    except MemoryError:
        print("Error: there is not enough memory. Close other programs, or use fewer rows or levels.", file=sys.stderr)
        return 2
    return 0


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
    jobs = _open(str(target), cache)
    for number, (analysis, others) in enumerate(jobs, 1):
        name = "-".join([f"{number:02}", *re.findall(r"\w+", analysis.recipe.title.lower())])[:60]
        try:
            runs = [each.run(cache) for each in (analysis, *others)]
            warnings = _write(runs[0], runs[1:], out / name if len(jobs) > 1 else out, reports, inputs, r_script)
        except InputError as error:
            failures.append(type(error)(f"{name}: {error}") if len(jobs) > 1 else error)
            continue
        for text in warnings if echo else ():
            print(f"Warning: {f'{name}: ' * (len(jobs) > 1)}{text}", file=sys.stderr)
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
        return [
            *catalog.estimate_entries(run),
            *(catalog.matching_entries(run) if run.recipe.matching.measures else ()),
        ]
    assert isinstance(run, HistoricalRun)
    return catalog.landings_entries(run)


def _write(
    run: Run, others: Sequence[Run], out: Path, reports: Sequence[str], inputs: Sequence[str], r_script: bool
) -> list[str]:
    """Everything is worked out before anything is written. Gives the warnings."""
    summary, privacy = run.summary(), privacy_of(run)
    files = {f"{run.table_name}.csv": exports.columns_csv(run.columns(), bool(privacy.years))}
    marked = has_vessels(run)  # its counts and warnings withhold nothing
    for entry in (entry for entry in _entries(run) if entry.key in _TABLES):
        if isinstance(table := entry.make(OPEN), TableExhibit):
            files[f"tables/{entry.key}.csv"] = table_csv(table, exports.stamp_for(entry, table, privacy))
    for model in inputs:
        made = exports.model_inputs(run, model)
        files |= {name: text.encode() for name, text in made.files.items()}
        summary["warnings"] += [text for text in made.warnings if text not in summary["warnings"]]
    if r_script:
        from analysis.report.r_script import r_files

        if not isinstance(run, IndexRun):
            raise InputError("--r-script is for an index, which has a model to refit.")
        files |= r_files(run.fit(), run.analytic(), run.recipe.uncertainty, run.recipe.title)
    files["summary.json"] = exports.summary_json({"marking": STAMP, **summary} if marked else summary)
    if reports:
        from analysis.report.compose import compose

        document = compose(run, others)
        make_folder(out)
        write_report(document, {name: out / f"report.{name}" for name in reports})
    for name, content in files.items():
        make_folder((out / name).parent)
        save_bytes(out / name, content)
    return summary["warnings"]
