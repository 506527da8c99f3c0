"""One analysis: a recipe with its data."""

import os
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from analysis.errors import InputError
from analysis.pipeline import Cache, Run, start_run
from analysis.pipeline.base import load_source
from analysis.readers.table import Source
from analysis.recipe import Recipe
from analysis.recipe.files import with_files_renamed
from analysis.recipe.text import from_toml, to_toml
from analysis.system.progress import UNWATCHED, Monitor
from analysis.system.saving import save_text


@dataclass(frozen=True, eq=False)
class Analysis:
    """A recipe, with the contents of the files that it names."""

    recipe: Recipe
    sources: Mapping[str, Source] = field(default_factory=dict)  # by the name that the recipe uses
    origins: Mapping[str, str] = field(default_factory=dict)  # where each was opened from, if from a file
    identity: str = field(default_factory=lambda: uuid.uuid4().hex)  # the same through every edit

    def run(self, cache: Cache | None = None, monitor: Monitor = UNWATCHED) -> Run:
        return start_run(self.recipe, self.sources, cache, monitor)

    def with_files(self, table: str, files: Iterable[tuple[Source, Path | None]], stack: bool = False) -> "Analysis":
        """With other files in one of the recipe's tables, or with more."""
        options = self.recipe.tables[table]
        names = list(options.files) if stack else []
        taken = set(self.recipe.changed(**{table: options.changed(files=())}).files)
        sources, origins = dict(self.sources), dict(self.origins)
        for source, path in files:
            name = source.name
            while name in names or (name in taken and sources.get(name, source).checksum != source.checksum):
                name = f"other/{name}"
            names.append(name)
            sources[name] = source
            origins.pop(name, None)
            origins |= {name: str(path.resolve())} if path else {}
        recipe = self.recipe.changed(**{table: options.changed(files=names)})
        return replace(
            self, recipe=recipe, sources={n: s for n, s in sources.items() if n in recipe.files}, origins=origins
        )


def gathered(paths: Sequence[Path], pasted: str = "") -> list[tuple[Source, Path | None]]:
    """Files from disk, or else a table copied from a spreadsheet."""
    if not paths:
        return [(Source("Pasted table.tsv", pasted.encode(errors="replace")), None)]
    return [(load_source(path), path) for path in paths]


def compared_with(analysis: Analysis, everything: Sequence[Analysis]) -> list[Analysis]:
    """The other analyses of a project that its recipe names."""
    recipe = analysis.recipe
    return [
        other
        for other in everything
        if other.identity != analysis.identity
        and other.recipe.kind == recipe.kind
        and other.recipe.title in recipe.compare
    ]


def open_recipe(path: Path, need_data: bool = True) -> Analysis:
    """Without `need_data`, files that are not there are passed over: a shared recipe comes without its data."""
    recipe = from_toml(load_source(path).content, path.name)
    sources, origins = {}, {}
    for name in recipe.files:
        file = path.parent / name.replace("\\", "/")
        try:
            sources[name], origins[name] = load_source(file), str(file.resolve())
        except InputError:
            if need_data:
                raise
    return Analysis(recipe, sources, origins)


def save_recipe(analysis: Analysis, path: Path) -> list[str]:
    """The method alone, with paths from where it is saved. Gives the data files that are not on disk."""

    def located(name: str) -> str:
        if name not in analysis.origins:
            return name
        try:
            return Path(os.path.relpath(analysis.origins[name], path.resolve().parent)).as_posix()
        except ValueError:  # on another drive
            return Path(analysis.origins[name]).as_posix()

    # An earlier index may hold years that are confidential, and other analyses are not in this file.
    private = {"earlier": ()} if any(chain.roles.vessel for chain in analysis.run().chains.values()) else {}
    save_text(path, to_toml(with_files_renamed(analysis.recipe, located).changed(**private, compare=())))
    return [name for name in analysis.recipe.files if not (path.parent / located(name)).is_file()]
