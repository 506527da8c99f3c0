"""A simulated headboat logbook with the shape of the cobia paper's: a rare catch, and rows that need every filter."""

import numpy as np
import pandas as pd
from scipy.special import expit

YEARS = np.arange(1981, 2018)
INLETS = (
    ("St. Marys", "Savannah", "Hilton Head", "Charleston", "Murrells Inlet"),
    ("Little River", "Southport", "Carolina Beach"),
    ("Masonboro", "Swansboro", "Beaufort", "Hatteras", "Oregon Inlet"),
)
TRIP_TYPES = np.array(["half day", "full day", "three-quarter day", "multi-day"])
_MONTHS = np.array([1, 1, 3, 9, 14, 18, 20, 16, 8, 6, 3, 1]) / 100


def abundance() -> np.ndarray:
    """It scales the mean catch of every trip alike, so it is the true index."""
    since = YEARS - 1991
    return np.exp(0.28 * np.sin(since / 1.9) + 0.2 * np.sin(since / 4.7 + 1) + 0.012 * since)


def logbook(seed: int = 58, scale: float = 1.0, fleets: int = 1) -> pd.DataFrame:
    """`scale` multiplies the trips, and `fleets` the vessels."""
    random = np.random.default_rng(seed)
    vessels, count = 72 * fleets, round(90_000 * scale)
    rank = np.arange(vessels) % 72
    regular = rank < 30  # these often meet cobia
    region = np.arange(vessels) % 3
    inlet = np.array([INLETS[r][random.integers(len(INLETS[r]))] for r in region])
    capacity = random.choice([30, 40, 45, 60, 75, 90], vessels)
    entered = np.where(regular, random.integers(1976, 1992, vessels), random.integers(1970, 2005, vessels))
    left = np.where(regular, random.integers(2009, 2030, vessels), entered + random.integers(12, 30, vessels))
    activity = np.where(regular, 1.0, np.where(rank < 64, 0.5, 0.004))
    active = ((entered[:, None] <= YEARS) & (left[:, None] >= YEARS)) * activity[:, None]
    vessel, place = np.divmod(random.choice(active.size, count, p=active.ravel() / active.sum()), len(YEARS))
    year, month = YEARS[place], random.choice(12, count, p=_MONTHS) + 1
    # Full-day trips give way to half-day ones, which pulls the nominal catch rate down.
    full_share = 0.68 - 0.009 * (year - 1981)
    trip_type = np.where(
        random.random(count) < 0.14, 2 + (random.random(count) < 0.2), random.random(count) < full_share
    )
    anglers = np.maximum(1, np.round(capacity[vessel] * random.beta(2.4, 2.4, count))).astype(int)
    spring, large, long_trip = (month >= 4) & (month <= 6), capacity[vessel] > 50, trip_type > 0
    excess = expit(2.35 - 0.6 * spring - 0.7 * long_trip - 0.35 * large + np.array([0.3, 0, -0.3])[region[vessel]])
    mean = 0.125 * abundance()[place] * np.exp(0.35 * spring + 0.45 * long_trip + 0.25 * large + 0.35 * (anglers > 27))
    mean *= (
        np.where(regular[vessel], 1, 0.05)
        * np.where((month < 4) | (month > 8), 0.15, 1)
        * np.where(year < 1984, 0.3, 1)
    )
    date = ((year - 1970) * 12 + month - 1).astype("datetime64[M]") + random.integers(28, size=count).astype(
        "timedelta64[D]"
    )
    closed = ((date >= np.datetime64("2016-06-19")) & (year == 2016)) | (date >= np.datetime64("2017-01-23"))
    cobia = random.poisson(random.gamma(1.6, mean / 1.6)) * (random.random(count) > excess) * ~closed
    slips = random.choice(count, 2 * max(1, count // 6000), replace=False).reshape(2, -1)  # typing slips
    cobia[slips[0]] = random.integers(20, 60, slips.shape[1])
    anglers[slips[1]] *= 10
    columns = {
        "date": date.astype(str),
        "year": year,
        "month": month,
        "vessel": np.array([f"SIM-{number + 101}" for number in range(vessels)])[vessel],
        "inlet": inlet[vessel],
        "trip_type": TRIP_TYPES[trip_type],
        "anglers": anglers,
        "cobia": cobia,
    }
    return pd.DataFrame(columns).take(np.argsort(date, kind="stable"))
