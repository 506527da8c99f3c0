"""Writes resources/samples and tests/fixtures/readers. Needs xlwt, and R with the packages of make_classes.R."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import xlwt

HERE = Path(__file__).resolve().parent
SAMPLES = HERE.parents[1] / "resources" / "samples"
FIXTURES = HERE.parent / "fixtures" / "readers"


def simulated_trips():
    random = np.random.default_rng(2015)
    year = np.repeat(np.arange(2015, 2021), 20)
    area = np.tile(["north", "south", "east", "west"], 30)
    hours = random.integers(4, 21, 120) / 2
    mean = hours * 0.4 * np.exp(-0.1 * (year - 2015)) * np.where(area == "south", 1.5, 1)
    fish = random.negative_binomial(2, 2 / (2 + mean))
    return pd.DataFrame({"year": year, "area": area, "hours": hours, "fish": fish})


def write_xls(path, rows, errors=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("trips")
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if value in errors:
                sheet.row(row).set_cell_error(column, value)
            else:
                sheet.write(row, column, value)
    book.save(path)


def main():
    trips = simulated_trips()
    trips.to_csv(SAMPLES / "trips.csv", index=False, lineterminator="\n")
    trips.to_csv(SAMPLES / "trips.tsv", index=False, lineterminator="\n", sep="\t")
    trips.to_excel(SAMPLES / "trips.xlsx", index=False, sheet_name="trips")
    write_xls(SAMPLES / "trips.xls", [list(trips), *trips.itertuples(index=False)])
    pyreadstat.write_xport(trips, SAMPLES / "trips.xpt", table_name="TRIPS", file_format_version=5)
    write_xls(FIXTURES / "errors.xls", [("year", "fish"), (2020, 3), (2021, "#DIV/0!"), (2022, 0)], ["#DIV/0!"])
    subprocess.run(["Rscript", HERE / "make_samples.R", SAMPLES, FIXTURES], check=True)
    subprocess.run(["Rscript", HERE / "make_classes.R", FIXTURES / "r"], check=True)


if __name__ == "__main__":
    main()
