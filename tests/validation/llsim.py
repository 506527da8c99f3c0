"""Discard estimates against the true blue marlin totals of a simulated longline fishery.

python tests/validation/llsim.py
"""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np
import pandas as pd

from tests.support import run_of


def compare_with_truth(shared, **estimate):
    tables = {
        f"{name}.csv": (shared / f"data/llsim_{name}.csv").read_text(encoding="utf-8")
        for name in ("observer", "logbook")
    }
    columns = {"year": "Year", "effort": "hooks"}
    observer = {"files": ["observer.csv"], "columns": {**columns, "discards": "BUM"}}
    logbook = {"files": ["logbook.csv"], "columns": columns}
    found = run_of("discards", tables, observer=observer, logbook=logbook, estimate=estimate).discards()
    truth = pd.read_csv(shared / "data/llsim_truth.csv", index_col="Year").true_total[found.year].to_numpy()
    error = found.discards / truth - 1
    return {
        "years": len(truth),
        "mean error": error.mean(),
        "mean absolute error": np.abs(error).mean(),
        "largest ratio": 1 + error.max(),
        "coverage": np.mean(np.abs(found.discards - truth) <= 1.96 * found.se),
    }


if __name__ == "__main__":
    for options in (
        {"method": "ratio_of_sums", "by": ["year"]},
        {"method": "mean_rate", "by": ["year"], "error": "mean_se"},
        {"method": "ratio_of_sums"},
        {"method": "mean_rate", "error": "mean_se"},
        {"method": "mean_rate", "error": "trip_sd"},
    ):
        result = compare_with_truth(Path(__file__).resolve().parents[3] / "shared", **options)
        print(options, {name: round(float(value), 3) for name, value in result.items()})
