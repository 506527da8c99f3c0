"""A simulated multispecies logbook with the shape of the red grouper paper's: a trip table and a catch table."""

import numpy as np
import pandas as pd
from scipy.special import expit

YEARS = np.arange(1986, 2014)
# By the ground on which each is usually caught. The target lives on the first.
SPECIES = (
    "gag, scamp, lane snapper, yellowtail snapper, jolthead porgy, littlehead porgy, knobbed porgy, black grouper, "
    "mutton snapper, gray snapper, hogfish, sand perch, squirrelfish",
    "red snapper, vermilion snapper, red porgy, gray triggerfish, greater amberjack, almaco jack, banded rudderfish, "
    "whitebone porgy, bank sea bass, king mackerel, little tunny, dolphinfish, cobia",
    "white grunt, black sea bass, pigfish, pinfish, spottail pinfish, grass porgy, Spanish mackerel, sheepshead, "
    "gulf flounder, blue runner, tomtate, bluefish, spotted seatrout",
)
AREAS = np.array(["SW FL", "NW FL & AL", "Texas"])
TRIP_TYPES = np.array(["half day am", "half day pm", "three-quarter day", "full day", "multi-day"])


def _year_effect() -> np.ndarray:
    since = YEARS - YEARS[0]
    return 0.36 * np.cos(since / 3.1) + 0.22 * np.exp(-(((since - 18.5) / 2) ** 2))


def abundance() -> np.ndarray:
    """The chance of a catch times the catch rate on the target's ground, at the mean of the other effects."""
    return expit(0.1 + 1.1 * _year_effect()) * np.exp(_year_effect())


def logbook(seed: int = 42, count: int = 139_000, vessels: int = 60) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The trips, and their catch table."""
    random = np.random.default_rng(seed)
    vessel, place, month = (
        random.integers(vessels, size=count),
        random.integers(len(YEARS), size=count),
        random.integers(12, size=count),
    )
    area = np.where(vessel % 20 == 19, 2, vessel % 3 == 2)
    season = (month + 1) % 12 // 3
    kind = random.choice(5, count, p=[0.2, 0.1, 0.34, 0.34, 0.02])
    kind = np.where((kind == 3) & (random.random(count) < place / 45), 2, kind)  # full days give way to shorter ones
    anglers = np.clip(np.round(random.gamma(5, 5.5, count)), 4, 60).astype(int)
    ground = np.where(random.random(count) < np.array([0.38, 0.24, 0.05])[area], 0, random.integers(1, 3, count))

    def by_year_and(level: np.ndarray, sd: float) -> np.ndarray:
        return random.normal(0, sd, (len(YEARS), level.max() + 1))[place, level]

    logit = (
        0.1 + 1.1 * _year_effect()[place] + np.array([-0.75, -0.75, 0, 0.75, 0.9])[kind] + np.where(area, -0.45, 0.45)
    )
    caught = random.random(count) < expit(logit + by_year_and(area, 0.55) - 2.2 * (ground > 0))
    rate = -3.3 + _year_effect()[place] + np.where(area, -0.25, 0.25) + np.array([0.2, -0.15, -0.15, 0.1])[season]
    rate += by_year_and(area, 0.2) + by_year_and(season, 0.16) + by_year_and(vessel, 0.3) + random.normal(0, 0.7, count)
    date = ((YEARS[place] - 1970) * 12 + month).astype("datetime64[M]") + random.integers(28, size=count).astype(
        "timedelta64[D]"
    )
    closed = (YEARS[place] >= 2006) & (month == 1) & (YEARS[place] <= 2009)
    effort = np.array([5, 5, 7, 10, 24])[kind] * anglers
    catches = {"red grouper": caught * ~closed * np.maximum(1, np.round(np.exp(rate) * effort)).astype(int)}
    for home, names in enumerate(SPECIES):
        for order, name in enumerate(names.split(", ")):
            chance = np.where(ground == home, 0.5, 0.035) * 0.84**order + 0.006
            catches[name] = (random.random(count) < chance) * random.geometric(0.2, count)
    table = np.array(list(catches.values()), np.int16).T
    trip, species = np.nonzero(table)
    trips = {
        "trip_id": np.arange(count) + 100_001,
        "date": date.astype(str),
        "year": YEARS[place],
        "month": month + 1,
        "vessel": np.array([f"SIM-{number + 201}" for number in range(vessels)])[vessel],
        "area": AREAS[area],
        "trip_type": TRIP_TYPES[kind],
        "anglers": anglers,
        "error_flag": np.where(random.random(count) < 0.002, "yes", "no"),
    }
    names = pd.Categorical.from_codes(species, list(catches))
    return pd.DataFrame(trips), pd.DataFrame(
        {"trip_id": trip + 100_001, "species": names, "number": table[trip, species]}
    )
