"""Does our ZIP or ZINB search end as high as pscl's and glmmTMB's? Needs R, and ../shared beside the checkout.

python tests/reference/sweep_zero_inflated.py
"""

import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np
import pandas as pd

from analysis.errors import InputError
from tests.support import draw_catch, model_of, paper_run

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
SCRIPT = """
best <- function(fit) tryCatch(suppressWarnings(fit), error = function(e) NA)
for (file in list.files(pattern = "csv")) {
  d <- read.csv(file, colClasses = c("factor", "factor", "numeric", "numeric"))
  rate <- catch ~ year + area + offset(log(effort))
  for (dist in c("poisson", "negbin")) cat(file, dist,
    best(pscl::zeroinfl(catch ~ year + area + offset(log(effort)) | year + area, d, dist = dist)$loglik),
    best(-glmmTMB::glmmTMB(rate, d, if (dist == "poisson") poisson else glmmTMB::nbinom2, ~ year + area,
                           se = FALSE)$fit$objective), "\\n")
}
"""


def tables():
    survey = pd.read_csv(DATA / "iphc_setline.csv").query("2010 <= year <= 2016 and effective_skates > 0")
    survey = survey.assign(area=pd.qcut(survey.depth_m, 3, labels=False), effort=survey.effective_skates)
    cells = pd.read_csv(DATA / "ccfrp_cells.csv").rename(columns={"Year": "year", "Total.Angler.Hours": "effort"})
    cells = cells.assign(area=cells.Area).query("year >= 2014")
    for table, species in ((survey, survey.columns[20:-2]), (cells, cells.columns[7:-1])):
        for name in species:
            if (table[name] > 0).sum() >= 40:
                yield name, table[["year", "area", "effort"]].assign(catch=table[name]).dropna()
    for seed in range(40):
        random = np.random.default_rng(seed)
        year, area = random.integers(6, size=(trips := random.choice([200, 500]))), random.integers(3, size=trips)
        mu, logit = (random.normal(mean, 0.6, 6)[year] + random.normal(0, 0.6, 3)[area] for mean in (0, -1))
        catch = draw_catch(random, "zinb", np.exp(mu), logit)
        yield f"simulation {seed}", pd.DataFrame({"year": 2001 + year, "area": area, "effort": 1, "catch": catch})


def main():
    ours = {}
    with tempfile.TemporaryDirectory() as folder:
        for number, (name, table) in enumerate(tables()):
            for column in ("year", "area"):
                table = table[table.groupby(column).catch.transform("max") > 0]
            if min(table.year.nunique(), table.area.nunique()) < 2:
                continue
            table.to_csv(Path(folder) / f"{number}.csv", index=False)
            for family, dist in (("zip", "poisson"), ("zinb", "negbin")):
                try:
                    loglik = paper_run(table, model_of(family, ["area"])).fit().loglik
                except InputError:
                    loglik = np.nan
                ours[f"{number}.csv", dist] = f"{name}, {family}", loglik
        printed = subprocess.run(["Rscript", "-e", SCRIPT], cwd=folder, capture_output=True, text=True, check=True)
    gaps = {}
    for file, dist, *theirs in map(str.split, printed.stdout.splitlines()):
        name, loglik = ours[file, dist]
        gaps[name] = loglik - max((float(value) for value in theirs if value not in ("NA", "NaN")), default=-np.inf)
    gaps = pd.Series(gaps)
    print(f"{len(gaps)} fits: {(gaps > 0.01).sum()} higher than both by over 0.01, {gaps.isna().sum()} failed; lower:")
    print(gaps[~(gaps > -0.01)].round(3).to_string())


if __name__ == "__main__":
    main()
