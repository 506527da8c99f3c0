"""Random fleets with what makes confidentiality hard: shared names, permits that move, thin years and thin areas."""

import io
import re
import zipfile

import numpy as np
import pandas as pd
import pypdf

from analysis.exhibits import catalog
from analysis.project.analysis import Analysis
from analysis.recipe.text import from_dict
from analysis.suggest.build import build_index
from tests.logbooks import index_analysis, source

NAMES = ["Miss Amy", "Blue Runner", "Osprey", "Sea Wolf II", "Reel Deal", "Lady Jo", "Gulf Star", "Kestrel", "Wahoo"]
FAMILIES = ["negbin", "delta_lognormal", "zinb", "tweedie", "delta_gamma", "hurdle"]


def fleet(seed, trips=420):
    random = np.random.default_rng(seed)
    count = int(random.integers(7, 13))
    boat = random.choice(count, trips, p=random.dirichlet(np.full(count, 4.0)))
    year = random.integers(2010, 2017, trips)
    thin = int(random.integers(2010, 2017))
    boat[year == thin] = random.choice(count, 2)[random.integers(0, 2, (year == thin).sum())]
    area = random.choice(["north", "south", "west"], trips)
    area[(boat == 0) & (random.random(trips) < 0.5)] = "ledge"
    permit = np.where((boat == 1) & (year > 2013), 2, boat)  # one permit passes to another boat
    hours = random.choice([4, 6, 10], trips)
    mean = 0.3 * hours * np.exp(0.4 * (area == "south") + random.normal(0, 0.3, count)[boat])
    month = random.integers(1, 13, trips)
    return pd.DataFrame(
        {
            "year": year,
            "month": month,
            "date": [f"{y}-{m:02}-15" for y, m in zip(year, month, strict=True)],
            "vessel": 600_137 + 911 * boat,
            "called": [NAMES[each % len(NAMES)] if each != 3 else NAMES[0] for each in boat],  # two share a name
            "doc": [f"SA-{4411 + each}" for each in permit],
            "skipper": [f"Quill{'abcdefghijklm'[each]}ton" for each in boat],
            "area": area,
            "hours": hours,
            "depth": random.uniform(10, 90, trips).round(1),
            "lon": (-77.5 + 0.1 * (boat % 3) + random.normal(0, 0.3, trips)).round(3),
            "lat": (32.5 + random.normal(0, 0.3, trips)).round(3),
            "fish": random.poisson(random.gamma(2, mean / 2)) * (random.random(trips) < 0.75),
            "released": random.poisson(mean / 2),
        }
    )


def identifying_values(frame):
    return {str(value) for column in ("vessel", "called", "doc", "skipper") for value in frame[column]}


def with_every_exhibit(analysis):
    """Its run, with all that the window can show put in the report."""
    run = analysis.run()
    keys = [entry.key for entry in catalog.all_entries(run)]
    recipe = analysis.recipe.changed(report=analysis.recipe.report.changed(include=keys))
    return Analysis(recipe, analysis.sources).run(run.cache)


def index_of(seed, frame):
    last = frame.iloc[-1]
    steps = [
        {
            "op": "drop_values",
            "column": "called",
            "values": ["Reel Deal"],
            "note": f"REEL DEAL, as {last.skipper} said.",
        },
        {"op": "keep_range", "column": "depth", "max": 89},
        {"op": "keep_where", "condition": 'doc != "SA-4416" or hours > 4'},
        {"op": "core_vessels", "share": 0.99},
        {"op": "map_values", "name": "season", "column": "month", "map": {str(m): "ABC"[m % 3] for m in range(1, 13)}},
        {"op": "bin", "name": "deep", "column": "depth", "quantiles": 2},
    ]
    family, terms = FAMILIES[seed % len(FAMILIES)], ["area", "season", "deep"]
    model = {"family": family, "rate": terms + [["doc"], ["vessel"], []][seed % 3]}
    if family not in ("negbin", "tweedie"):
        model["binomial"] = ["season"]
    positions = {"x": "lon", "y": "lat"} if seed % 2 else {}
    return index_analysis(
        frame,
        title=f"With {last.called}",
        columns={"year": "year", "catch": "fish", "effort": "hours", "vessel": "vessel", **positions},
        steps=steps,
        model=model,
        explore={"by": "area"},
        review={"retrospective": True, "sensitivities": seed == 0, "cross_validation": seed == 0, "guards": seed < 2},
        report={"background": f"Boat {last.vessel} helped.", "dominance": 0.7 if seed % 4 == 3 else None},
        earlier=[{"values": dict.fromkeys(range(2010, 2017), 1.0)}],
    )


def spatial_of(seed, frame):
    """With fields, totals by area, a smooth and a random vessel."""
    halves = {"West": "-80 30, -77.4 30, -77.4 35, -80 35", "East": "-77.4 30, -75 30, -75 35, -77.4 35"}
    return index_analysis(
        frame,
        columns={"year": "year", "catch": "fish", "effort": "hours", "vessel": "vessel", "x": "lon", "y": "lat"},
        model={
            "family": ["tweedie", "negbin"][seed % 2],
            "rate": ["depth"],
            "smooth": {"depth": "auto"},
            "rate_random": ["vessel"],
        },
        space={"knots": 20, "areas": [{"name": name, "outline": outline} for name, outline in halves.items()]},
        review={"guards": False},
    )


def proposed_of(seed, frame):
    """As Build my index leaves it, with its decisions and runners-up."""
    analysis = index_analysis(frame, columns={"year": "year", "catch": "fish", "effort": "hours", "vessel": "vessel"})
    return Analysis(build_index(analysis.run()), analysis.sources)


def discards_of(seed, frame):
    columns = {"year": "year", "effort": "hours", "vessel": "vessel", "departure": "date", "landing": "date"}
    dropped = [{"op": "drop_values", "column": "doc", "values": ["SA-4415"]}]
    recipe = {
        "format": 2,
        "kind": "discards",
        "observer": {"files": ["seen.csv"], "columns": columns | {"discards": "released"}},
        "logbook": {"files": ["log.csv"], "columns": columns | {"landed": "fish"}, "steps": dropped},
        "matching": {"measures": [{"name": "Hours", "observer": "hours", "logbook": "hours"}]},
        "estimate": {"by": [["year", "area"], ["area"], []][seed % 3], "error": "mean_se"},
    }
    sources = {"seen.csv": source(frame.iloc[::3], "seen.csv"), "log.csv": source(frame, "log.csv")}
    return Analysis(from_dict(recipe, "test"), sources)


def words_of(path):
    """All the text in a report's file, with its metadata."""
    content = path.read_bytes()
    if path.suffix == ".pdf":
        return " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages) + content.decode("latin-1")
    if path.suffix == ".html":
        return re.sub(r"base64,[^\"]*", "", content.decode())
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return " ".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".xml"))
