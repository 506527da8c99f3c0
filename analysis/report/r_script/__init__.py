"""A script with which a reviewer refits the final model in R, and the rows and functions that it reads."""

import resources
from analysis.errors import InputError
from analysis.index.options import Uncertainty
from analysis.index.series import Index
from analysis.models.fit import Fit
from analysis.pipeline import IndexRun
from analysis.report.r_script.averaging import cv_section, index_section
from analysis.report.r_script.fits import fitting
from analysis.report.r_script.formulas import Formulas
from analysis.report.r_script.rows import CONFIDENTIAL, ROWS_FILE, columns_of, reading, table_csv
from analysis.report.r_script.spatial import SpatialScript
from analysis.report.r_script.text import numbers, string

__all__ = ["r_files", "script_files"]

FUNCTIONS_FILE = "functions.R"
# The files of functions that a reviewer gets, each joined from some in resources/r.
_LIBRARIES = {FUNCTIONS_FILE: ("fits.R", "predictors.R", "index.R"), "spatial.R": ("spatial.R",)}


def script_files(run: IndexRun) -> dict[str, bytes]:
    """By file name. The script works out the index and its robust or analytic CVs, but repeats no bootstrap."""
    if run.recipe.space is None:
        return r_files(run.fit(), run.estimate(), run.direct_options, run.recipe.title)
    script = SpatialScript(run)
    sections = [_head(run.recipe.title, f"{script.formulas.family.label}, with spatial fields"), *script.sections]
    return _r_code(sections, FUNCTIONS_FILE, "spatial.R") | script.tables


def r_files(fit: Fit, index: Index, options: Uncertainty, title: str) -> dict[str, bytes]:
    """`index` has the CVs that `options` name. The script is ASCII, so that it reads alike in every locale."""
    if not fit.parts:
        raise InputError("Every trip is positive, so this binomial model has nothing for R to refit.")
    formulas = Formulas(fit)
    columns = columns_of(formulas.sample, fit.model, formulas.names)
    trips = reading(formulas.sample, columns)
    if options.method == "robust":
        trips += "\ntrips$cluster <- clusters_of(trips)"
    sections = [
        _head(title, formulas.family.label),
        trips,
        formulas.curves(),
        *fitting(formulas),
        index_section(formulas),
        cv_section(formulas, options),
        _comparison(index, options),
    ]
    return _r_code(sections, FUNCTIONS_FILE) | {ROWS_FILE: table_csv(columns)}


def _r_code(sections: list[str], *libraries: str) -> dict[str, bytes]:
    files = {"refit.R": ("\n\n".join(filter(None, sections)) + "\n").encode("ascii")}
    for name in libraries:
        files[name] = b"\n".join(resources.path("r", piece).read_bytes() for piece in _LIBRARIES[name])
    return files


def _head(title: str, family: str) -> str:
    return f"""# {CONFIDENTIAL}
# Refits the final model in R, and prints R's index beside CPUE Workbench's.
# Run it from the folder that holds it and the files saved with it:  Rscript refit.R
# If R's fit fails, the script stops and says that the comparison is void.
source("{FUNCTIONS_FILE}")
cat({string(title)}, {string(family)}, "", sep = "\\n")"""


def _comparison(index: Index, options: Uncertainty) -> str:
    kind = "robust" if options.method == "robust" else "analytic"
    return f"""# Workbench's values for the years with positive trips, with its {kind} CVs.
workbench <- {numbers(index.index[index.ok])}
workbench_cv <- {numbers(index.cv[index.ok])}
result <- compare(years, index, cv, workbench, workbench_cv, z = {options.z!r})"""
