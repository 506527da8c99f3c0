import io
import zipfile
from datetime import date, datetime

import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from analysis.errors import InputError
from analysis.readers import peek
from analysis.readers.options import FileOptions
from analysis.readers.table import Source
from tests.readers.reading import FIXTURES, contents, read, told, values, with_sheet_xml, workbook


def test_excel_cells():
    rows = [
        ["day", "id", "x", "ok"],
        [date(2024, 1, 2), "007", 1.234, True],
        [datetime(2024, 3, 4, 5, 6), 8, "2,5", False],
    ]
    assert contents(read(workbook(trips=rows))) == {
        "day": ["2024-01-02", "2024-03-04 05:06:00"],
        "id": ["007", "8"],
        "x": [1.234, 2.5],
        "ok": ["TRUE", "FALSE"],
    }


def test_errors_and_unsaved_formulas_are_blank_and_told():
    content = workbook(trips=[[], [None, "n", "x"], [None, 1, "#DIV/0!"], [None, 2, "=B4*2"], [None, 3, 0]])
    table = read(content)
    assert values(table) == [None, None, 0]
    assert "row 3: x “#DIV/0!”" in told(table)
    assert "row 4: x has a formula with no saved value" in told(table)
    saved = with_sheet_xml(content, lambda xml: xml.replace(b"<v></v>", b"<v>4</v>").replace(b"<v/>", b"<v>4</v>"))
    assert values(read(saved)) == [None, 4, 0]
    assert values(read(with_sheet_xml(saved, lambda xml: xml.replace(b"<v>4</v>", b"<v>0</v>")))) == [None, None, 0]
    old = read((FIXTURES / "errors.xls").read_bytes())
    assert values(old, "fish") == [3, None, 0]
    assert "row 3: fish “#DIV/0!”" in told(old, "fish")


def test_choosing_a_sheet():
    content = workbook(notes=[["Read me"], ["Counts are of fish"]], a=[["n", "x"], [1, 2]], b=[["n", "x"], [1, 3]])
    table = read(content)
    assert (values(table), table.detected[0].sheet) == ([2], "a")
    assert "“b”" in table.notices[0]
    assert values(read(content, sheet="B")) == values(read(content, sheet=3)) == [3]
    with pytest.raises(InputError, match="no sheet “c”"):
        read(content, sheet="c")
    assert peek(Source("a.xlsx", content), FileOptions(sheet="c")).detected.sheets == ("notes", "a", "b")


def test_merged_cells_fill_their_rows():
    table = read(workbook(lambda sheet: sheet.merge_cells("A2:A3"), a=[["x", "n"], [2020, 1], [None, 2], [2021, 4]]))
    assert values(table) == [2020, 2020, 2021]
    assert "merged" in table.notices[0]


def test_dates_that_excel_half_converted_are_told():
    assert "swapped" in told(read(workbook(a=[["n", "x"], [1, date(2024, 2, 1)], [2, "13/01/2024"]])))


def test_a_far_cell_is_refused_before_the_sheet_is_loaded():
    with pytest.raises(InputError, match="stray cells"):
        read(workbook(lambda sheet: sheet.cell(1_000_000, 4_000, 1), a=[["x"], [1]]))


def formatted(kind, *cells, heading="x", from_1904=False):
    """A workbook whose second column has these cells, each a number and its format."""
    if kind == "xlsx":

        def edit(sheet):
            if from_1904:
                sheet.parent.epoch = CALENDAR_MAC_1904
            for row, (_, code) in enumerate(cells, 2):
                sheet.cell(row, 2).number_format = code

        return workbook(edit, a=[["n", heading], *([row, number] for row, (number, _) in enumerate(cells))])
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("a")
    sheet.write(0, 0, "n")
    sheet.write(0, 1, heading)
    for row, (number, code) in enumerate(cells, 1):
        sheet.write(row, 0, row)
        sheet.write(row, 1, number, xlwt.easyxf(num_format_str=code))
    book.save(saved := io.BytesIO())
    return saved.getvalue()


both_kinds = pytest.mark.parametrize("kind", ["xlsx", "xls"])


@both_kinds
@pytest.mark.parametrize(("from_1904", "day"), [(False, 36892), (True, 35430)])
def test_day_numbers_count_from_the_workbooks_own_day(kind, from_1904, day):
    for code in ("General", "yyyy-mm-dd"):
        table = read(formatted(kind, (day, code), heading="date", from_1904=from_1904))
        assert values(table, "date") == ["2001-01-01"]
    assert values(read(formatted(kind, (day, "0"), from_1904=from_1904), types={"x": "date"})) == ["2001-01-01"]


@both_kinds
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("code", ["h:mm", "[h]:mm"])
def test_durations_become_hours_even_beyond_a_day(kind, from_1904, code):
    content = formatted(kind, *((hours / 24, code) for hours in (5.5, 24, 26.25)), from_1904=from_1904)
    assert values(read(content)) == ["05:30:00", "24:00:00", "26:15:00"]
    assert values(read(content, types={"x": "number"})) == [5.5, 24, 26.25]


@both_kinds
@pytest.mark.parametrize(
    "code",
    ["0.00", "#,##0;[Red]-#,##0", "0%", "0.00E+00", '"$"#,##0.00', "[$€-407] 0", "000", '_(* 0_);_(* "-"_)', "@"],
)
def test_a_format_that_only_dresses_a_number_is_not_told(kind, code):
    table = read(formatted(kind, (1.5, code), (2, code)))
    assert (values(table), told(table)) == ([1.5, 2], "")


@both_kinds
def test_units_in_formats(kind):
    kilograms, pounds = formatted(kind, (2, '0.0" kg"')), formatted(kind, (10, "0\\ \\l\\b"))
    assert not told(read(kilograms))
    table = read(kilograms, pounds)
    assert values(table) == pytest.approx([2, 4.5359237])
    assert "converted to kilograms" in told(table)
    mixed = read(formatted(kind, (2, '0" kg"'), (3, '0.0" kg"'), (10, '0" lb"')))
    assert "as “kilograms” in row 2, as “pounds” in row 4" in told(mixed)


@both_kinds
@pytest.mark.parametrize("code", ['0" boxes"', "00\\:00", '00"°"00'])
def test_a_format_that_is_not_understood_is_named(kind, code):
    table = read(formatted(kind, (530, code)))
    assert values(table) == [530]
    assert f"the Excel format “{code}”" in told(table)


def rewritten(content, change):
    """`change` takes each part's name and bytes, and gives new ones."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(*change(name, old.read(name)))
    return saved.getvalue()


def test_the_built_in_dates_of_asian_editions():
    content = formatted("xlsx", (36892, "0.00"))
    content = rewritten(content, lambda name, xml: (name, xml.replace(b'numFmtId="2"', b'numFmtId="31"')))
    assert values(read(content)) == ["2001-01-01"]


@pytest.mark.parametrize(
    "renames",
    [
        {"workbook.xml": "book2.xml"},
        {"xl/": "parts/"},
        {"styles.xml": "looks.xml"},
        {"sharedStrings.xml": "words.xml"},
        {"worksheets/sheet1.xml": "first.xml"},
    ],
    ids=str,
)
def test_the_parts_of_a_workbook_may_have_any_names(renames):
    def change(name, xml):
        for old, new in renames.items():
            name, xml = name.replace(old, new), xml.replace(old.encode(), new.encode())
        return name, xml

    table = read(rewritten(workbook(a=[["day", "x"], [date(2024, 1, 2), "#N/A"], [date(2024, 1, 3), 2]]), change))
    assert contents(table) == {"day": ["2024-01-02", "2024-01-03"], "x": [None, 2]}
    assert "#N/A" in told(table)


def test_an_archive_whose_two_listings_disagree_on_a_time():
    content = bytearray(workbook(a=[["n", "x"], [1, 2]]))
    for member in zipfile.ZipFile(io.BytesIO(content)).infolist():
        content[member.header_offset + 10] ^= 1
    assert values(read(bytes(content))) == [2]
