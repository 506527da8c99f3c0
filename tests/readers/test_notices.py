"""Notices are few, and following their advice helps."""

import re

import pytest

from analysis.errors import InputError
from analysis.readers.advice import advice_for_dates, advice_for_numbers
from analysis.readers.options import FileOptions
from analysis.recipe.reading import read_with
from analysis.recipe.text import from_dict
from analysis.trips.trips import Trips
from tests.readers.reading import FIXTURES, column, read, told, values

CLASSES = (FIXTURES / "r" / "classes.rds").read_bytes()
COLUMNS = {
    "dates": ["2020-01-31", "2020-02-01", "2021-03-04"],
    "seasons": ["2019/20", "2020/21", "2021/22"],
    "names": ["north", "south", "5"],
    "mostly numbers": ["10", "11", "12", "12A", "12B"],
    "leading zeros": ["01", "02", "x"],
    "clocks": ["5:30", "4:00", "26:15"],
    "years": ["2019", "2020", "2021"],
    "months": ["1", "2", "12"],
    "day numbers": ["45322", "45323", "45400"],
    "packed dates": ["20240131", "20240201", "20240202"],
    "mostly dates": ["2020-01-31"] * 4 + ["spring", "summer", "unknown"],
}


def filled_share(table):
    return 0 if "x" in table.doubts else table.frame["x"].notna().mean()


@pytest.mark.parametrize("name", COLUMNS)
@pytest.mark.parametrize(("kind", "advice"), [("number", advice_for_numbers), ("date", advice_for_dates)])
def test_a_change_of_type_is_advised_just_where_it_helps(name, kind, advice):
    table, changed = column(*COLUMNS[name]), column(*COLUMNS[name], types={"x": kind})
    if changed.frame["x"].dtype == table.frame["x"].dtype:
        return
    helps = filled_share(changed) > 0.5
    assert (f"type to {kind}" in advice(table.frame["x"])) == helps
    assert "type to" not in advice(table.frame["x"], from_file=False)


@pytest.mark.parametrize("name", COLUMNS)
@pytest.mark.parametrize("use", [Trips.numbers, Trips.dates])
def test_following_the_advice_in_an_error_ends_it(name, use):
    try:
        use(Trips.of(column(*COLUMNS[name])), "x")
    except InputError as error:
        if advised := re.search(r"type to (\w+)", str(error)):
            changed = column(*COLUMNS[name], types={"x": advised[1]})
            assert len(use(Trips.of(changed), "x")) and filled_share(changed) > 0.5


@pytest.mark.parametrize(
    ("name", "kind"), [("dates", "number"), ("seasons", "number"), ("seasons", "date"), ("years", "date")]
)
def test_a_type_that_ruins_a_column_stops_its_use(name, kind):
    assert "type" in column(*COLUMNS[name], types={"x": kind}).doubts["x"]


@pytest.mark.parametrize(
    ("content", "name", "advice", "remedy", "expected"),
    [
        ("n,x\n1,1\n2,lost\n3,3\n", "x", "missing_in", {"missing_in": {"x": ["lost"]}}, [1, None, 3]),
        ("n,x\n1,1\n2,lost\n3,3\n", "x", "type to text", {"types": {"x": "text"}}, ["1", "lost", "3"]),
        ("n,x\n1,NA\n2,NA\n", "x", "type to text", {"types": {"x": "text"}}, ["NA", "NA"]),
        ("date,n\n45322,1\n", "date", "type to number", {"types": {"date": "number"}}, [45322]),
        ("x\n2024-01-02\n2024-01-03\n99999\n", "x", "missing_in", {"missing_in": {"x": ["99999"]}}, None),
        ("x\n2024-01-02\n2024-01-03\n45000\n", "x", "missing_in", {"missing_in": {"x": ["45000"]}}, None),
        ("x;y\n1,5;0.5\n2,5;1\n", "x", "type to text", {"types": {"x": "text"}}, ["1,5", "2,5"]),
        (CLASSES, "gear", "type to number", {"types": {"gear": "number"}}, [1, 2, 9]),
        (CLASSES, "depth", "missing_in", {"missing_in": {"depth": ["999"]}}, [10, None, 30]),
        (CLASSES, "depth", "type to text", {"types": {"depth": "text"}}, ["10", "not recorded", "30"]),
        (CLASSES, "own", "type to number", {"types": {"own": "number"}}, [1, None, 3]),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_following_the_advice_in_a_notice_ends_it(content, name, advice, remedy, expected):
    assert advice in told(read(content), name)
    mended = read(content, **remedy)
    assert values(mended, name) == (expected or ["2024-01-02", "2024-01-03", None])
    assert not told(mended, name)


def test_blank_codes_for_one_column_leave_the_keys_alone():
    text = "trip,depth\n98,10\n99,99\n100,12\n"
    everywhere = read(text, missing=["99"])
    assert values(everywhere, "trip") == [98, None, 100]
    assert "missing_in" in told(everywhere, "trip")
    assert not told(everywhere, "depth")
    table = read(text, missing_in={"Depth": ["99.0"]})
    assert (values(table, "trip"), values(table, "depth")) == ([98, 99, 100], [10, None, 12])
    assert not table.notices and not table.column_notices
    assert "“deep”" in read(text, missing_in={"deep": ["99"]}).notices[0]


def test_a_label_may_be_a_blank_code():
    assert values(read(CLASSES, missing_in={"gear": ["trap"]}), "gear") == ["line", None, "9"]


@pytest.mark.parametrize(
    "error",
    [
        "#¡DIV/0!",
        "#¡VALOR!",
        "#¿NOMBRE?",
        "#N/D",
        "#NV",
        "#WERT!",
        "#BEZUG!",
        "#VALEUR!",
        "#NOM?",
        "#DEEL/0!",
        "#N/B",
        "#DELING.DOOR.0!",
        "#I/T",
        "#SAKNAS!",
        "#JAKO/0!",
        "#N/D!",
        "#DZIEL/0!",
        "#ДЕЛ/0!",
        "#Н/Д",
        "#ЗНАЧ!",
        "#SAYI/0!",
        "#YOK",
        "#ΔΙΑΙΡ./0!",
        "#DĚLENÍ_NULOU!",
        "########",
        "Err:502",
    ],
)
def test_error_cells_in_any_language_are_blank(error):
    table = column(error, error, error, error, 1, 2)
    assert values(table) == [None] * 4 + [1, 2]
    assert "spreadsheet error" in told(table)


def test_a_level_with_a_number_sign_is_no_error():
    levels = ["#1", "#12A", "#north", "#2!", "#"]
    assert values(column("a", *levels))[1:] == levels


def test_rows_of_units_are_compared_between_files():
    hours, minutes = "year,soak\n,(h)\n2020,1.5\n2020,2\n", "year,soak\n,min\n2021,30\n2021,90\n"
    assert not told(read(hours), "soak")
    table = read(hours, minutes)
    assert values(table, "soak") == [1.5, 2, 0.5, 1.5]
    assert "converted to hours" in told(table, "soak")


def test_eleven_files_give_one_notice_of_each_kind():
    files = [
        f"Trips in {year}\nport,hours,day\nSão Tomé,lost,1/31/{year}\n\nFaro,2,1/30/{year}\nFaro,3,1/29/{year}\n"
        for year in range(10, 21)
    ]
    table = read(*(text.encode("cp1252") for text in files))
    notices = [*table.notices, *table.column_notices["hours"], *table.column_notices["day"]]
    assert len(notices) == 5
    assert all("10 more files" in notice and "k.csv" in notice for notice in notices)
    assert "b.csv (row 3)" in told(table, "hours")


def test_columns_that_a_file_lacks_give_one_notice():
    table = read("year,cod,hake,ling\n2020,1,2,3\n", "year\n2021\n")
    [notice] = Trips.of(table).notices_for(["cod", "hake", "ling"])
    assert "cod, hake or ling in b.csv" in notice.text


def after(remedy, **options):
    """The options of a lookup table, once a remedy's button has been pressed."""
    steps = [{"op": "join", "files": ["tables/a.csv"], "on": ["n"], **options}]
    recipe = from_dict({"format": 2, "data": {"files": ["other.csv"]}, "steps": steps}, "recipe.toml")
    mended = read_with(recipe, *remedy.subject)
    assert mended.data == recipe.data
    return {key: getattr(mended.steps[0], key) for key in FileOptions.model_fields if key != "files"}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("n,x\n1,01/02/2024\n", {}),
        ("n;x\n1;1,234\n", {}),
        ("n,x\n1,1\n2,lost\n3,3\n", {}),
        ("n,x\n1,10\n2,11\n3,12A\n", {}),
        ("n,x\n1,NA\n", {}),
        ("n,date\n1,45322\n", {}),
        ("n,x\n1,2019/20\n", {"types": {"X": "number"}}),
        ("n,x\n1,2019\n", {"types": {"x": "date"}}),
        pytest.param(CLASSES, {}, id="R"),
    ],
)
def test_every_button_ends_its_message_and_leaves_values(content, options):
    table = read(content, **options)
    assert table.remedies
    for name in table.frame:
        for message in (*table.column_notices.get(name, ()), table.doubts.get(name)):
            for remedy in table.remedies.get(message, ()):
                mended = read(content, **after(remedy, **options))
                assert message not in mended.column_notices.get(name, ()) and name not in mended.doubts
                assert mended.frame[name].notna().any()


def test_a_button_for_each_of_several_tables():
    text = "n,year\n1,2020\n2,2021\nn,species,count\n1,7,3\n2,8,4\n"
    with pytest.raises(InputError) as raised:
        read(text)
    tables = [read(text, **after(remedy)) for remedy in raised.value.remedies]
    assert [list(table.frame) for table in tables] == [["n", "year"], ["n", "species", "count"]]


def test_clocks_among_minutes_are_not_taken_for_hours():
    table = read("n,x\n,min\n1,30\n2,5:30\n3,45\n")
    assert values(table) == [30, None, 45]


def test_numbers_that_a_spreadsheet_shows_as_dates():
    assert "General" in advice_for_numbers(column("1900-01-05", "1900-01-07").frame["x"])


def test_stations_of_which_some_have_letters_are_not_advised_to_be_numbers():
    stations = [*map(str, range(1, 60)), *(f"N{number:04}" for number in range(20))]
    table = column(*stations)
    assert (values(table), told(table)) == (stations, "")
