"""A small simulated logbook, and analyses of it, for the tests of reports, projects and the window."""

import numpy as np
import pandas as pd

from analysis.project.analysis import Analysis
from analysis.readers.table import Source
from analysis.recipe.text import from_dict

VESSELS = ["Miss Ashley", "Sea Wolf", "Capt. Stacy", "Lady Jo", "Reel Deal", "Blue Heron", "Osprey II", "Gulf Star"]


def logbook(seed=3, count=1200, years=range(2010, 2017)):
    random = np.random.default_rng(seed)
    year, area = random.choice(years, count), random.choice(["north", "south", "west"], count)
    month, anglers = random.integers(1, 13, count), random.integers(4, 40, count)
    trip_type = random.choice(["half day", "full day"], count)
    hours = np.where(trip_type == "half day", 5, 10)
    mean = 0.25 * hours * np.exp(0.08 * (year - 2010) + 0.5 * (area == "south"))
    columns = {
        "trip": [f"T{number:05}" for number in range(count)],
        "date": [f"{y}-{m:02}-15" for y, m in zip(year, month, strict=True)],
        "year": year,
        "month": month,
        "vessel": random.choice(VESSELS, count),
        "area": area,
        "trip_type": trip_type,
        "anglers": anglers,
        "hours": hours,
        "depth": random.uniform(10, 90, count).round(1),
        "fish": random.poisson(random.gamma(2, mean / 2)) * (random.random(count) < 0.6),
    }
    return pd.DataFrame(columns)


def source(frame, name="trips.csv"):
    return Source(name, frame.to_csv(index=False, lineterminator="\n").encode())


def index_analysis(frame=None, **changes):
    recipe = {
        "title": "A test index",
        "data": {"files": ["trips.csv"]},
        "columns": {"year": "year", "catch": "fish", "effort": "hours", "vessel": "vessel"},
        "model": {"family": "negbin", "rate": ["year", "area"]},
    }
    return Analysis(from_dict(recipe | changes, "test"), {"trips.csv": source(logbook() if frame is None else frame)})
