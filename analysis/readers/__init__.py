"""Data files in, one Table out."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.progress import UNWATCHED, Monitor
from analysis.readers.options import FileOptions
from analysis.readers.table import Detected, Source, Table

SUFFIXES = (".csv", ".tsv", ".txt")


def read_table(sources: Sequence[Source], options: FileOptions, monitor: Monitor = UNWATCHED) -> Table:
    """Read the files and stack them by column name."""
    parts = [
        pd.read_csv(io.BytesIO(source.content), dtype=str, na_filter=False).rename(columns=options.rename)
        for source in sources
    ]
    cells = pd.concat(parts, ignore_index=True)
    columns: dict[str, object] = {}
    for name, column in cells.items():
        monitor.check()
        text = column.where(~column.isin(["", ".", *options.missing]))
        given = text.where(~text.isin(["NA", "N/A"]))
        numbers = pd.to_numeric(given, errors="coerce").astype(float)
        plain = numbers.count() == given.count() and not given.str.match(r"0\d|\d{16}").any()
        columns[str(name)] = numbers if plain else text.astype("category")
    return Table(
        pd.DataFrame(columns),
        tuple(Detected(source.name, "Text") for source in sources),
        np.repeat(np.arange(len(parts)), [len(part) for part in parts]),
        np.concatenate([np.arange(len(part)) + 2 for part in parts]),
    )
