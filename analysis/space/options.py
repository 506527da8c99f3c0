"""The spatial model, as the user states it. Positions are the roles `x` and `y`."""

from typing import Literal

from pydantic import field_validator

from analysis.basics.choices import Choices, option
from analysis.maps.areas import Area
from analysis.readers.options import FileOptions

ByYear = Literal["independent", "ar1", "none"]

# The families that can have fields.
SPATIAL_FAMILIES = ("delta_lognormal", "delta_gamma", "tweedie", "negbin", "negbin1", "poisson")

_ROLES = {"x": "x", "y": "y", "units": "position_units"}
_SDMTMB_WORDS = {"iid": "independent", "off": "none"}


class GridFile(FileOptions):
    """A row for each cell, in the units of the trips' positions. A column named as a term's gives that term there."""

    x: str | None = option(None, "Longitude or easting", "Empty: named as in the trips.", "hidden")
    y: str | None = option(None, "Latitude or northing", "Empty: named as in the trips.", "hidden")
    utm_zone: int | None = option(
        None,
        "UTM zone",
        "For a grid in UTM when the trips are in degrees. Negative in the south.",
        "hidden",
        ge=-60,
        le=60,
    )
    area: str | None = option(None, "Area of each cell", "A column in km², if the cells differ in size.", "hidden")
    by: str | None = option(None, "Totals by", "A column that names each cell's area or stratum.", "hidden")


class MeshFiles(Choices):
    """A mesh made elsewhere. In a recipe, each of the two may be just a file's name."""

    vertices: FileOptions = option(..., "Vertices", "Two columns, in the units of the trips' positions.", "hidden")
    triangles: FileOptions = option(..., "Triangles", "Three columns of vertex numbers, from 0 or 1.", "hidden")

    @field_validator("vertices", "triangles", mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        return FileOptions(files=(value,)) if isinstance(value, str) else value


class Space(Choices):
    by_year: ByYear = option(
        "independent",
        "Yearly fields",
        "How each year's good and poor ground departs from the lasting pattern.",
        labels={
            "independent": "New each year",
            "ar1": "Carried over from year to year (AR1)",
            "none": "None: the same pattern in every year",
        },
    )
    knots: int = option(
        120,
        "Mesh fineness (knots)",
        "More knots follow smaller patches of fish. Twice as many take about five times as long.",
        ge=10,
        le=1200,
    )
    cell_area: float | None = option(
        None, "Area of a cell (km²)", "Empty: chosen to suit the trips, or taken from the spacing of your grid.", gt=0
    )
    region: tuple[Area, ...] = option((), "Sum over", "Polygons. Empty: the grid, or the fished cells.", "hidden")
    areas: tuple[Area, ...] = option((), "Totals by area", "Polygons that each get a total of their own.", "hidden")
    grid: GridFile | None = option(None, "Grid", "Your own cells, in place of those that were fished.", "hidden")
    mesh: MeshFiles | None = option(None, "Mesh", "Your own mesh, in place of one made from the knots.", "hidden")

    @field_validator("by_year", mode="before")
    @classmethod
    def _in_our_words(cls, value: object) -> object:
        return _SDMTMB_WORDS.get(value, value) if isinstance(value, str) else value


def with_positions_as_roles(recipe: object) -> object:
    """A recipe, as read, may name the positions under `space` as `x`, `y` and `units`. They are kept with the roles."""
    if not isinstance(recipe, dict):
        return recipe
    space, roles = recipe.get("space"), recipe.get("columns", {})
    if not (isinstance(space, dict) and isinstance(roles, dict)):
        return recipe
    named = {role: space[key] for key, role in _ROLES.items() if key in space}
    for role, value in named.items():
        if roles.get(role, value) != value:
            raise ValueError(f"[space] has “{value}” where columns.{role} has “{roles[role]}”. Keep one of them")
    rest = {key: value for key, value in space.items() if key not in _ROLES}
    return {**recipe, "columns": roles | named, "space": rest}
