"""The files in fixtures/readers/r are written by make_classes.R, which shows what each column holds."""

import gzip
import random

import pytest

from analysis.errors import InputError
from analysis.recipe.text import from_dict
from tests.readers.reading import FIXTURES, contents, read, told, values


def r_file(name):
    return (FIXTURES / "r" / name).read_bytes()


@pytest.fixture(scope="module")
def classes():
    return read(r_file("classes.rds"))


def test_r_objects():
    content = (FIXTURES / "objects.RData").read_bytes()
    table = read(content)
    assert contents(table) == {
        "count": [1, 2, 3],
        "weight": [1.5, None, 0],
        "ocean": ["NA", None, "São"],
        "code": ["11", "12", "13"],
        "gear": ["pot", None, "line"],
        "kept": ["TRUE", "FALSE", None],
        "day": ["2024-01-02", None, "1969-12-31"],
        "set": ["2024-07-01 22:30:00", None, "2024-01-01 05:00:00"],
        "id": ["1511220180119001", "1511220180119002", None],
    }
    assert table.detected[0].sheets == ("small", "kinds")
    assert "nested" in " ".join(table.notices)
    assert values(read(content, sheet="small")) == [5, 6]
    with pytest.raises(InputError, match="no data frame"):
        read((FIXTURES / "vector.rds").read_bytes())


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hms", ["05:30:00", None, "26:00:00"]),
        ("itime", ["05:30:00", None, "23:59:59"]),
        ("chron_time", ["06:00:00", None, "12:00:00"]),
        ("idate", ["2001-01-15", None, "2004-11-30"]),
        ("posixlt", ["2001-01-15 22:30:00", None, "2004-11-30"]),
        ("chron", ["1960-01-01", None, "1960-01-02 12:00:00"]),
        ("integer64", ["9007199254740993", None, "-7"]),
        ("port", ["Key West", "Miami", "x"]),
        ("tagged", [1, None, 2]),
        ("scaled", [-1, 0, 1]),
        ("as_is", [1, None, 3]),
        ("sorted", [1, 2, 3]),
        ("deferred", ["100000", None, "2.5"]),
    ],
)
def test_classes_read_without_remark(classes, name, expected):
    assert (values(classes, name), told(classes, name)) == (expected, "")


@pytest.mark.parametrize(
    ("name", "expected", "words"),
    [
        ("difftime", [1.5, None, 4], "hours"),
        ("period", [2.51, None, 25], "hours"),
        ("months", [730.5, 1461, 2191.5], "30.4375"),
        ("duration", [3600, None, 1800], "seconds"),
        ("interval", [60, None, 7200], "seconds"),
        ("kg", [1, None, 3], "kilograms"),
        ("rate", [1, None, 3], "kg/h"),
        ("no_zone", ["1970-01-01", None, "1970-01-01 01:00:00"], "UTC"),
        ("yearmon", ["2001-01-01", None, "2004-11-01"], "first day"),
        ("yearqtr", ["2001-01-01", None, "2004-10-01"], "first day"),
        ("gear", ["line", "trap", "9"], "labels"),
        ("depth", [10, 999, 30], "not recorded"),
        ("declared", [5, None, None], "“-99” and “950”"),
        ("sas_year", [2001, None, 2004], "only the year"),
        ("stata_month", [492, None, 538], "the Stata format %tm"),
        ("roman", [1, None, 3], "the R class “roman”"),
        ("own", [1, None, 3], "the R class “tenths”"),
    ],
)
def test_classes_read_with_a_notice(classes, name, expected, words):
    assert values(classes, name) == expected
    assert words in told(classes, name)


def test_what_is_no_column_is_named(classes):
    assert "“matrix” and “complex”" in classes.notices[0]


def test_stacked_files_take_the_first_ones_unit_and_their_own_labels():
    table = read(r_file("classes.rds"), r_file("other_units.rds"))
    assert values(table, "difftime") == [1.5, None, 4, 0.5, 1.5, None]
    assert values(table, "hms") == [5.5, None, 26, 0.5, 1.5, None]
    assert values(table, "kg")[4] == pytest.approx(4.5359237)
    assert values(table, "gear") == ["line", "trap", "9", "trap", "line", "line"]
    assert "kg/h in a.csv and in lb/h in b.csv" in table.doubts["rate"]
    backwards = read(r_file("other_units.rds"), r_file("classes.rds"))
    assert values(backwards, "difftime") == [30, 90, None, 90, None, 240]


def test_a_file_with_no_unit_or_labels_under_one_that_has_them():
    table = read(r_file("other_units.rds"), "difftime,gear\n45,1\n")
    assert "no unit in b.csv" in told(table, "difftime")
    assert values(table, "gear") == [1, 2, 2, 1]
    assert "label" in told(table, "gear")


@pytest.mark.parametrize("name", ["workspace.RData", "ascii.RData", "version_2.rds", "hexadecimal.rds", "binary.rds"])
def test_a_table_is_read_however_it_was_saved_and_whatever_lies_beside_it(name):
    table = read(r_file(name))
    assert contents(table) == {
        "year": [2001, 2002, 2003],
        "port": ["São Tomé", None, 'a "b"\\c'],
        "fish": [0.1, None, None],
    }
    assert not table.notices


def test_the_data_within_a_fit_can_be_asked_for():
    assert values(read(r_file("workspace.RData"), sheet="fit$data"), "y") == [0, 1, 1, 3, 2, 5, 4, 9]


@pytest.mark.parametrize(("name", "position"), [("sp.rds", "coords"), ("sf.rds", "geometry")])
def test_points_give_two_columns(name, position):
    assert contents(read(r_file(name))) == {"fish": [3, 0], f"{position} x": [-80.5, -81], f"{position} y": [25, 26.5]}


def test_the_encoding_of_the_computer_that_saved_the_file():
    content = r_file("binary.rds").replace(b"\5\0\0\0UTF-8", b"\6\0\0\0CP1251")
    utf8, native = b"\x09\x80\0\0\x0a\0\0\0" + "São Tomé".encode(), b"\x09\0\0\0\4\0\0\0" + "порт".encode("cp1251")
    assert values(read(content.replace(utf8, native)), "port")[0] == "порт"


@pytest.mark.parametrize("name", ["classes.rds", "ascii.RData"])
def test_a_file_that_is_cut_short_is_refused(name):
    whole, draw = gzip.decompress(r_file(name)), random.Random(name)
    for _ in range(20):
        with pytest.raises(InputError, match="damaged"):
            read(whole[: draw.randrange(20, len(whole))])


@pytest.mark.parametrize(("version", "expected"), [(1, [1, 2, 2]), (2, ["trap", "line", "line"])])
def test_a_format_1_recipe_keeps_the_codes_that_its_filters_name(version, expected):
    recipe = from_dict({"format": version, "data": {"files": ["other_units.rds"]}}, "recipe.toml")
    assert values(read(r_file("other_units.rds"), value_labels=recipe.data.value_labels), "gear") == expected
