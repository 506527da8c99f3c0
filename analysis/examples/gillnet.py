"""Simulated gillnet logbooks and observed sets, with ambiguous matches and an overstated net length."""

import numpy as np
import pandas as pd

YEARS = np.arange(1999, 2017)
RATE = 3.0  # discards for each day fished, on trips that meet cobia


def fishery(seed: int = 108) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The observers' sets, and the logbook's trips."""
    random = np.random.default_rng(seed)
    count = 9000
    year = random.choice(YEARS, count)
    departed = (year - 1970).astype("datetime64[Y]") + random.integers(360, size=count).astype("timedelta64[D]")
    days, sets = 1 + random.binomial(2, 0.06, count), 1 + random.poisson(2, count)
    yards = random.choice([300, 400, 500, 600, 800, 1000], count)
    met = random.random(count) < 0.24
    trips = pd.DataFrame(
        {
            "year": year,
            "vessel": [f"SIM-{number}" for number in random.integers(301, 341, count)],
            "departed": departed.astype(str),
            "landed": (departed + (days - 1).astype("timedelta64[D]")).astype(str),
            "area": random.choice(
                ["North Carolina", "Georgia", "South Carolina", "Florida"], count, p=[0.5, 0.1, 0.1, 0.3]
            ),
            "gear": random.choice(["gillnet", "hook and line"], count, p=[0.93, 0.07]),
        }
    )
    logbook = trips.assign(
        days=np.maximum(1, days + random.choice([-1, 0, 1], count, p=[0.04, 0.955, 0.005])),
        net_yards=np.round(yards * random.lognormal(0.37, 0.25, count), -1).astype(int),
        sets=np.where(year < 2007, 1, sets),  # the form did not ask before 2007
        cobia_lb=met * np.round(random.gamma(2, 25, count) + 10).astype(int),
    )
    watched = np.flatnonzero((trips["gear"] == "gillnet") & (random.random(count) < np.where(year < 2007, 0.04, 0.16)))
    watched = watched[~np.isin(year[watched], (2001, 2004, 2005))]
    entered = np.append(watched, watched[:12])  # twelve are entered twice
    trip, number = np.repeat(entered, sets[entered]), np.repeat(np.arange(len(entered)), sets[entered])
    discards = random.poisson((met * random.gamma(0.4, RATE / 0.4, count) * days / sets)[trip])
    fates = random.multinomial(discards, [0.55, 0.35, 0.06, 0.04])
    observer = trips.take(trip).assign(
        trip_id=[f"OBS{n + 1:04}" for n in number],
        days=days[trip],
        net_feet=3 * yards[trip],
        sets=1,
        cobia_kept=met[trip] * (1 + random.poisson(0.3, len(trip))),
        **dict(zip(("released_alive", "released_dead", "released_unknown", "used_as_bait"), fates.T, strict=True)),
    )
    # Some observed trips were never logged, and some were logged in two parts.
    logbook = pd.concat([logbook.drop(watched[20:110]), logbook.take(watched[110:135])])
    return observer, logbook.sort_values("departed", kind="stable")
