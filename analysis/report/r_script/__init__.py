"""A script with which a reviewer refits the final model in R, and the rows that it reads."""

import numpy as np

from analysis.index.options import Uncertainty
from analysis.index.series import Index
from analysis.models.families import family_of
from analysis.models.fit import Fit
from analysis.report.r_script.counts import count_model
from analysis.report.r_script.delta import delta_model
from analysis.report.r_script.formulas import Formulas
from analysis.report.r_script.rows import CONFIDENTIAL, ROWS_FILE, reading, rows_csv
from analysis.report.r_script.text import numbers, string

__all__ = ["r_files"]


def r_files(fit: Fit, index: Index, options: Uncertainty, title: str) -> dict[str, bytes]:
    """`index` is the analytic one. The script is ASCII, so that it reads alike in every locale."""
    formulas, family = Formulas(fit), family_of(fit.model)
    model = count_model(formulas) if family.mean_factors else delta_model(formulas, options.variance)
    head = (
        f"# {CONFIDENTIAL}\n"
        "# Refits the final model in R, and prints R's index beside CPUE Workbench's.\n"
        f"# Run it from the folder that holds {ROWS_FILE}:  Rscript refit.R\n"
        f'cat({string(title)}, {string(family.label)}, "", sep = "\\n")'
    )
    sections = [head, reading(fit, formulas.names), *formulas.helpers(), *model, _comparison(index, options.z)]
    return {"refit.R": ("\n\n".join(filter(None, sections)) + "\n").encode("ascii"), ROWS_FILE: rows_csv(fit)}


def _comparison(index: Index, z: float) -> str:
    ours, cv = (numbers(np.asarray(values)[index.ok]) for values in (index.index, index.cv))
    return f"""# Years with positive trips. The CVs are the analytic ones, whether or not the report has a bootstrap.
workbench <- {ours}
workbench_cv <- {cv}
spread <- exp({z!r} * sqrt(log(1 + cv^2)))
result <- data.frame(year = years, R = index, workbench, R_cv = cv, workbench_cv,
                     R_lower = index / spread, R_upper = index * spread)
print(result, digits = 5, row.names = FALSE)
cat(sprintf("Largest relative difference: index %.1e, CV %.1e\\n", max(abs(index / workbench - 1)),
            max(abs(cv - workbench_cv) / pmax(workbench_cv, 1e-6))))"""
