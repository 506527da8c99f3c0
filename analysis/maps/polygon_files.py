"""Polygons from a GeoJSON file, a shapefile, or a zip that holds a shapefile."""

import io
import json
import struct
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.maps.national_grids import grid_of, metres_per_unit
from analysis.maps.polygons import Polygon, along_edges
from analysis.maps.projection import MOST_KM, Units

SUFFIXES = (".geojson", ".json", ".shp", ".zip")
MAX_BYTES = 200_000_000
_SHAPEFILE_PARTS = (".shp", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True, eq=False)
class Feature:
    rings: tuple[np.ndarray, ...]
    attributes: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class PolygonFile:
    name: str
    features: tuple[Feature, ...]
    reference_system: str = ""  # the text of a shapefile's .prj

    @property
    def fields(self) -> list[str]:
        """The attributes that could name the areas, the likeliest first."""
        names = dict.fromkeys(name for feature in self.features for name in feature.attributes)

        def unlikeliness(name: str) -> tuple[bool, bool, int]:
            values = {feature.attributes.get(name, "") for feature in self.features}
            hinted = any(word in name.lower() for word in ("name", "label", "zone", "region", "strat", "code"))
            return "" in values, not hinted, -len(values)

        return sorted(names, key=unlikeliness)

    def polygons(self, units: Units, name_field: str | None = None) -> tuple[Polygon, ...]:
        """One for each feature, in the units of the trips' positions. Several may have the same name."""
        fields = self.fields
        if name_field and name_field not in fields:
            raise InputError(f"{self.name} has no attribute “{name_field}”. It has {listed(fields) or 'none'}.")
        names, converted = self.names(name_field or next(iter(fields), "")), self._converter(units)
        return tuple(
            Polygon(name, tuple(map(converted, feature.rings)))
            for name, feature in zip(names, self.features, strict=True)
        )

    def names(self, field: str) -> list[str]:
        """Each feature's value of an attribute, or a number where it has none."""
        return [each.attributes.get(field) or f"Area {number}" for number, each in enumerate(self.features, start=1)]

    def _converter(self, units: Units) -> Callable[[np.ndarray], np.ndarray]:
        """From a ring as the file has it to one in those units."""
        largest = np.max([np.abs(ring).max(axis=0) for feature in self.features for ring in feature.rings], axis=0)
        metres, grid = metres_per_unit(self.reference_system), grid_of(self.reference_system)
        in_degrees = largest[0] <= 361 and largest[1] <= 90.1 and metres is None
        if units == "degrees":
            if grid:
                return lambda ring: np.column_stack(grid.to_degrees(*_with_short_edges(ring).T))
            if in_degrees:
                return lambda ring: ring
            raise InputError(
                f"{self.name} is on a projected grid that is not known here, and the positions are in degrees. "
                "Export it from your GIS in longitude and latitude (WGS 84, EPSG:4326)."
            )
        if in_degrees and self.reference_system:
            raise InputError(
                f"{self.name} is in degrees, and the positions are in km. Export it on the positions' grid, "
                "or choose the longitude and latitude columns as the positions."
            )
        if metres is None:
            metres = 1.0 if largest.max() > MOST_KM else 1000.0
        return lambda ring: ring * metres / 1000


def _with_short_edges(ring: np.ndarray) -> np.ndarray:
    """With corners added along long edges, which are straight on their own grid and curved in degrees."""
    return along_edges([ring], float(np.ptp(ring, axis=0).max()) / 30 or 1.0)


def read_polygon_file(path: Path) -> PolygonFile:
    """Features that are points or lines are passed over."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path.name} is not a polygon file. Choose one that ends in {listed(SUFFIXES, word='or')}.")
    try:
        if path.suffix.lower() == ".shp":
            found = _shapefile(path.name, _parts_beside(path))
        elif path.suffix.lower() == ".zip":
            found = _shapefile(path.name, _parts_in_zip(path))
        else:
            found = PolygonFile(path.name, tuple(_features(json.loads(_bytes_of(path)))))
    except OSError as error:
        raise InputError(f"{path.name} cannot be opened: {error.strerror or error}.") from error
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RuntimeError,
        struct.error,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(f"{path.name} is damaged, or is not GeoJSON or a shapefile. Export it again.") from error
    if not found.features:
        raise InputError(f"{path.name} holds no polygons. Points and lines enclose nothing: export it as polygons.")
    return found


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_BYTES / 1e6:.0f} MB. Export only the areas that you need.")


def _bytes_of(path: Path) -> bytes:
    _check_size(path.name, path.stat().st_size)
    return path.read_bytes()


def _parts_beside(path: Path) -> dict[str, bytes]:
    parts = {".shp": _bytes_of(path)}
    for other in path.parent.iterdir():
        if other.stem.casefold() == path.stem.casefold() and other.suffix.lower() in _SHAPEFILE_PARTS[1:]:
            parts[other.suffix.lower()] = _bytes_of(other)
    return parts


def _parts_in_zip(path: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if not member.filename.startswith("__MACOSX")]
        layers = [member.filename[:-4] for member in members if member.filename.lower().endswith(".shp")]
        if len(layers) != 1:
            raise InputError(f"{path.name} holds {len(layers)} shapefiles. Unzip it, and choose one .shp file.")
        parts = {}
        for member in members:
            stem, suffix = member.filename[:-4], member.filename[-4:].lower()
            if stem.casefold() == layers[0].casefold() and suffix in _SHAPEFILE_PARTS:
                _check_size(path.name, member.file_size)
                parts[suffix] = archive.read(member)
        return parts


def _shapefile(name: str, parts: Mapping[str, bytes]) -> PolygonFile:
    import shapefile

    # Given bytes and never a name, pyshp has nothing that it could take for an address.
    table = io.BytesIO(parts[".dbf"]) if ".dbf" in parts else None
    features = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            reader = shapefile.Reader(shp=io.BytesIO(parts[".shp"]), dbf=table, encoding="latin-1")
            shapes = reader.shapes()
            records = [reader.record(number) for number in range(len(shapes))] if table else None
    except shapefile.ShapefileException as error:
        raise ValueError(name) from error
    for number, shape in enumerate(shapes):
        if shape.shapeType not in (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM):
            continue
        attributes = {}
        if records:
            record = records[number]
            if record is None:  # deleted
                continue
            attributes = {_decoded(key): _decoded(value) for key, value in _texts(record.as_dict()).items()}
        rings = _rings(np.split(np.array(shape.points, float), list(shape.parts)[1:]))
        if rings:
            features.append(Feature(rings, attributes))
    return PolygonFile(name, tuple(features), parts.get(".prj", b"").decode("latin-1"))


def _decoded(text: str) -> str:
    """A shapefile's text is UTF-8 if it reads as such, and otherwise Western Windows text."""
    raw = text.encode("latin-1")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def _features(item: dict) -> Iterator[Feature]:
    """The polygons in any GeoJSON object."""
    if item["type"] == "FeatureCollection":
        for feature in item["features"]:
            yield from _features(feature)
    elif item["type"] == "Feature":
        if item.get("geometry"):
            for part in _features(item["geometry"]):
                yield Feature(part.rings, _texts(item.get("properties") or {}))
    elif item["type"] == "GeometryCollection":
        for geometry in item["geometries"]:
            yield from _features(geometry)
    elif item["type"] in ("Polygon", "MultiPolygon"):
        pieces = [item["coordinates"]] if item["type"] == "Polygon" else item["coordinates"]
        rings = _rings([np.array([corner[:2] for corner in ring], float) for piece in pieces for ring in piece])
        if rings:
            yield Feature(rings, {})


def _rings(outlines: list[np.ndarray]) -> tuple[np.ndarray, ...]:
    """Without the repeated first corner, and without rings that enclose nothing."""
    rings = []
    for outline in outlines:
        if len(outline) < 3:
            continue
        if outline.shape[1] != 2 or not np.isfinite(outline).all():
            raise ValueError("a corner is not a pair of numbers")
        ring = outline[:-1] if np.array_equal(outline[0], outline[-1]) else outline
        if len(ring) >= 3:
            rings.append(ring)
    return tuple(rings)


def _texts(attributes: Mapping[str, object]) -> dict[str, str]:
    texts = {}
    for name, value in attributes.items():
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if isinstance(value, str | int | float):
            texts[name] = str(value).strip()
    return texts
