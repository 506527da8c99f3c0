"""Writes grids.json: places on national grids, as PROJ projects them. It needs pyproj, which the tests do not."""

import json
from pathlib import Path

import pyproj

PLACES = {
    32609: (-131.2, 52.1),  # UTM 9 north
    32759: (173.9, -43.6),  # UTM 59 south
    2193: (179.5, -38.0),  # New Zealand transverse Mercator
    27700: (1.9, 54.2),  # British National Grid, whose origin is off the equator
    3338: (176.0, 53.0),  # Alaska Albers, beyond the date line
    3005: (-130.0, 51.5),  # BC Albers
    3577: (150.5, -38.0),  # Australian Albers
    2154: (-4.5, 47.0),  # Lambert 93
    2264: (-75.5, 35.0),  # North Carolina, in feet
    3035: (-9.8, 38.0),  # European equal-area
    3857: (-170.0, 62.0),  # web Mercator
    3994: (-176.0, -44.0),  # Mercator, true at 41° south
}

cases = []
for code, place in PLACES.items():
    grid = pyproj.CRS(code)
    x, y = pyproj.Transformer.from_crs(grid.geodetic_crs, grid, always_xy=True).transform(*place)
    cases += [{"prj": grid.to_wkt(style), "x": x, "y": y, "degrees": place} for style in ("WKT1_ESRI", "WKT1_GDAL")]
lines = ",\n".join(map(json.dumps, cases))
Path(__file__).with_name("grids.json").write_text(f"[\n{lines}\n]\n", encoding="utf-8")
