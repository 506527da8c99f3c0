"""The files for many species: a panel of their indices, tables of them and their warnings, and a report for each."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from analysis.exhibits.privacy import STAMP
from analysis.exhibits.withholding import has_vessels
from analysis.pipeline import IndexRun
from analysis.report.compose import compose
from analysis.report.writers import table_csv, write_report
from analysis.suggest.species import (
    Species,
    each_species,
    indices_table,
    species_charts,
    summary_table,
    warnings_table,
)
from analysis.system.saving import make_folder, save_bytes


def file_names(names: Sequence[str]) -> dict[str, str]:
    """A name for each species that every platform accepts. The number keeps two like names apart."""
    return {
        name: "-".join([f"{number:02}", *re.findall(r"[^\W_]+", name.lower())])[:60]
        for number, name in enumerate(names, 1)
    }


def write_species(run: IndexRun, folder: Path, write_one: Callable[[IndexRun, Path], object]) -> list[Species]:
    """`write_one` is given each species' run and a path without a suffix, for its report or its folder.

    The figures withhold what a report would. The tables are the analyst's own, and are marked if vessels are known.
    """
    from analysis.drawing import draw

    make_folder(folder)
    names = file_names(run.recipe.targets)
    results = each_species(run, lambda name, own: write_one(own, folder / names[name]))
    stamp = STAMP if has_vessels(run) else ""
    for table in (summary_table(results), warnings_table(results), indices_table(results)):
        save_bytes(folder / f"{table.key}.csv", table_csv(table, stamp))
    for chart in species_charts(results, released=run.recipe.report.confidential):
        picture = draw.render(chart, stamp="" if run.recipe.report.confidential else stamp)
        save_bytes(folder / f"{chart.key}.png", picture)
    return results


def report_paths(names: Sequence[str], folder: Path, format: str) -> list[Path]:
    """Every file that `write_species_reports` may replace."""
    shared = ("species.csv", "warnings.csv", "indices.csv", "indices.png")
    return [*(folder / f"{stem}.{format}" for stem in file_names(names).values()), *(folder / name for name in shared)]


def write_species_reports(run: IndexRun, folder: Path, format: str) -> list[Species]:
    """`format` is a key of FORMATS."""

    def write_one(own: IndexRun, stem: Path) -> None:
        write_report(compose(own), {format: stem.with_name(f"{stem.name}.{format}")}, own.monitor)

    return write_species(run, folder, write_one)
