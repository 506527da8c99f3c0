"""The .cpue file: a zip archive of a manifest, the data files as they were opened, and results. Nothing in it runs."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from analysis.errors import InputError
from analysis.pipeline import Cache
from analysis.project.analysis import Analysis
from analysis.project.migration import results_from_format_1
from analysis.project.results import KEPT, decode, encode
from analysis.readers.limits import MAX_BYTES
from analysis.readers.table import Source
from analysis.recipe.text import from_toml, to_toml
from analysis.system.progress import UNWATCHED, Monitor
from analysis.system.saving import atomic, save_bytes
from analysis.system.versions import library_versions

FORMAT = 2
_MANIFEST = "project.json"
_PIECE = 1 << 20
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValueError,
    TypeError,
    RuntimeError,
    OverflowError,
    OSError,
)

Checksum = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]


class _SavedSource(BaseModel):
    name: str
    sha256: Checksum
    origin: str = ""


class _SavedAnalysis(BaseModel):
    recipe: str
    sources: dict[str, _SavedSource]


class _Manifest(BaseModel):
    format: int = Field(ge=1)
    versions: dict[str, str]
    analyses: list[_SavedAnalysis] = Field(min_length=1)
    results: dict[str, Checksum]


@dataclass(frozen=True, eq=False)
class Project:
    """What a .cpue file holds."""

    analyses: Sequence[Analysis]
    results: Mapping[str, object] = field(default_factory=dict)  # by cache key
    versions: Mapping[str, str] = field(default_factory=library_versions)


def with_results(analyses: Sequence[Analysis], cache: Cache) -> Project:
    """With whichever of their slow results are finished."""
    found = {key: cache.peek(key) for analysis in analyses for key in analysis.run(cache).kept_keys()}
    return Project(
        analyses,
        {key: result for key, result in found.items() if result is not None and not isinstance(result, InputError)},
    )


def save_project(project: Project, path: Path, monitor: Monitor = UNWATCHED, beside: bool = False) -> None:
    """With `beside`, data go next to the file, once each. An autosave would otherwise copy them at every edit."""
    results = {key: json.dumps(encode(result)).encode() for key, result in project.results.items()}
    saved = []
    data: dict[str, bytes] = {}
    for analysis in project.analyses:
        used = {name: source for name, source in analysis.sources.items() if name in analysis.recipe.files}
        data |= {source.checksum: source.content for source in used.values()}
        sources = {
            n: _SavedSource(name=s.name, sha256=s.checksum, origin=analysis.origins.get(n, "")) for n, s in used.items()
        }
        saved.append(_SavedAnalysis(recipe=to_toml(analysis.recipe), sources=sources))
    checksums = {key: hashlib.sha256(content).hexdigest() for key, content in results.items()}
    manifest = _Manifest(format=FORMAT, versions=dict(project.versions), analyses=saved, results=checksums)
    members = {_MANIFEST: manifest.model_dump_json(indent=2).encode()} | {
        f"results/{key}.json": text for key, text in results.items()
    }
    for checksum, content in data.items():
        if not beside:
            members[f"data/{checksum}"] = content
        elif not path.with_name(checksum).exists():
            save_bytes(path.with_name(checksum), content)
    with atomic(path) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            with archive.open(name, "w", force_zip64=len(content) > 1 << 30) as member:
                for start in range(0, len(content), _PIECE):
                    monitor.report(f"Saving {path.name}", start / len(content))
                    member.write(content[start : start + _PIECE])


def load_project(path: Path, monitor: Monitor = UNWATCHED, beside: bool = False) -> Project:
    """A project of this or any earlier format. `beside` is as for `save_project`."""
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(
            f"{path.name} could not be opened ({error.strerror}). Check that it is still in {path.parent}."
        ) from error
    try:
        with stream, zipfile.ZipFile(stream) as archive:
            return _read(archive, path, monitor, beside)
    except _DAMAGE as error:
        raise InputError(
            f"{path.name} is damaged, or is not a CPUE Workbench project. Open a backup of it, if you have one."
        ) from error


def _read(archive: zipfile.ZipFile, path: Path, monitor: Monitor, beside: bool) -> Project:
    def member(name: str, checksum: str = "") -> bytes:
        if beside and name.startswith("data/"):
            content = path.with_name(checksum).read_bytes()
        elif archive.getinfo(name).file_size > MAX_BYTES or archive.getinfo(name).compress_type not in (
            0,
            zipfile.ZIP_DEFLATED,
        ):
            raise ValueError("not as this program writes it")
        else:
            monitor.report(f"Opening {path.name}")
            content = archive.read(name)
        if checksum and hashlib.sha256(content).hexdigest() != checksum:
            raise ValueError("the checksum differs")
        return content

    raw = json.loads(member(_MANIFEST))
    if raw["format"] > FORMAT:
        raise InputError(
            f"{path.name} was saved by a newer CPUE Workbench (project format {raw['format']}). "
            "Update the program to open it."
        )
    manifest = _Manifest.model_validate(raw)
    checksums = {source.sha256 for saved in manifest.analyses for source in saved.sources.values()}
    data = {checksum: member(f"data/{checksum}", checksum) for checksum in checksums}
    analyses = [
        Analysis(
            from_toml(saved.recipe.encode(), path.name),
            {name: Source(source.name, data[source.sha256]) for name, source in saved.sources.items()},
            {name: source.origin for name, source in saved.sources.items() if source.origin},
        )
        for saved in manifest.analyses
    ]
    for analysis in analyses:
        _ = [source.checksum for source in analysis.sources.values()]  # now, and not in the window's thread
    saved_results = {key: json.loads(member(f"results/{key}.json", check)) for key, check in manifest.results.items()}
    if manifest.format == 1:  # its recipes were migrated as they were read
        saved_results = results_from_format_1(analyses, saved_results)
    results = {key: decode(KEPT[key.partition("-")[0]], result) for key, result in saved_results.items()}
    return Project(analyses, results, manifest.versions)
