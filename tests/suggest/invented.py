"""Invented rows to go under real files' headings. Each kind of column is one function of the same made-up trips."""

import numpy as np
import pandas as pd

ROWS = 400


def table_under(layout):
    """`layout` is “heading=kind | heading=kind”, with a kind from `kinds`."""
    random = np.random.default_rng(5)
    made = kinds(random)
    pairs = (column.strip().rsplit("=", 1) for column in layout.split("|"))
    return pd.DataFrame({heading: made[kind]() for heading, kind in pairs})


def kinds(random):
    row = np.arange(ROWS)
    year = 2005 + row * 8 // ROWS
    dates = pd.to_datetime([f"{each}-01-01" for each in year]) + pd.to_timedelta(random.integers(360, size=ROWS), "D")
    effort, vessel = random.gamma(4, 1, ROWS) + 0.3, random.integers(14, size=ROWS)
    count = random.poisson(random.gamma(0.6, effort / 0.6))
    weight = (count * random.lognormal(1, 0.4, ROWS)).round(2)

    def choice(*values):
        return lambda: random.choice(values, ROWS)

    def between(low, high, digits=0):
        return lambda: random.uniform(low, high, ROWS).round(digits)

    def species():
        return random.poisson(random.gamma(0.4, effort))

    return {
        "row": lambda: row + 1,
        "serial": lambda: row % 20 + 1,
        "id": lambda: [f"T{each:05}" for each in row],
        "year": lambda: year,
        "cycle": lambda: [f"Cycle {each}" for each in year],
        "split_year": lambda: [f"{each}/{each + 1}" for each in year],
        "date": lambda: dates.strftime("%Y-%m-%d"),
        "month": lambda: dates.month,
        "day": lambda: dates.day,
        "day_of_year": lambda: dates.day_of_year,
        "clock": lambda: 100 * random.integers(5, 19, ROWS) + random.integers(60, size=ROWS),
        "vessel": lambda: [f"Boat {chr(65 + each)}" for each in vessel],
        "vessel_no": lambda: 14000 + 937 * vessel,
        "vessel_size": lambda: 9.5 + 1.7 * vessel,
        "effort": lambda: effort.round(3),
        "gear_count": lambda: (100 * effort).round(),
        "hours_like_a_clock": between(5, 17, 2),
        "days": lambda: np.ceil(effort),
        "mostly_blank": lambda: np.where(row % 4, np.nan, effort.round(1)),
        "count": lambda: count,
        "weight": lambda: weight,
        "weight_or_blank": lambda: np.where(weight > 0, weight, np.nan),
        "rate": lambda: (weight / effort).round(4),
        "count_rate": lambda: (count / effort).round(4),
        "present": lambda: 1 * (count > 0),
        "species": species,
        "species_or_blank": lambda: pd.Series(species()).replace(0, np.nan),
        "tally": lambda: count + 1,
        "fish_name": choice("cod", "ling", "red gurnard", "John Dory"),
        "local_name": choice("layur", "peperek"),
        "species_code": choice(10110, 21720, 21740, 30060),
        "spoilt": lambda: random.poisson(0.8, ROWS),
        "lon": between(-75, -72, 4),
        "lat": between(33, 36, 4),
        "east": between(350, 580, 3),
        "north": between(5600, 5850, 3),
        "depth": between(30, 400),
        "measure": between(4, 24, 1),
        "station": lambda: 100 + 7 * random.integers(40, size=ROWS),
        "code": choice(1, 2, 3, 4),
        "word": choice("north", "south", "east"),
        "flag": choice("Y", "N"),
        "same": lambda: np.full(ROWS, 7),
        "same_word": lambda: np.full(ROWS, "one"),
        "clock_text": lambda: [f"{random.integers(5, 19):02}:{random.integers(60):02}" for _ in row],
    }
