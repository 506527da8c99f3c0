import pandas as pd
import pyreadstat
import pytest

from tests.readers.reading import contents, read, told, values

DAY = 20892.0  # Tuesday 14 March 2017
MOMENT = DAY * 86400 + 5.5 * 3600


def test_sas_dates_and_blanks(tmp_path):
    frame = pd.DataFrame({"day": [23407.0, None], "at": [86400.0 + 60, 0], "shore": ["None", "."], "rep": ["1", "2"]})
    pyreadstat.write_xport(frame, tmp_path / "a.xpt", variable_format={"day": "MMDDYY10.", "at": "DATETIME20."})
    assert contents(read((tmp_path / "a.xpt").read_bytes())) == {
        "day": ["2024-02-01", None],
        "at": ["1960-01-02 00:01:00", "1960-01-01"],
        "shore": ["None", None],
        "rep": ["1", "2"],
    }


@pytest.fixture
def under(tmp_path):
    """Reads one value under a format."""

    def read_value(shown_as, value, **options):
        frame = pd.DataFrame({"x": [value, None], "n": [1.0, 2.0]})
        pyreadstat.write_xport(frame, tmp_path / "a.xpt", variable_format={"x": shown_as})
        return read((tmp_path / "a.xpt").read_bytes(), **options)

    return read_value


@pytest.mark.parametrize(
    ("formats", "stored", "expected"),
    [
        ("BEST12. F8.2 COMMA9. Z5. DOLLAR8. PERCENT6. E10.", DAY, DAY),
        ("DATE9. YYMMDDN8. MONYY7. YYQ6. WEEKU5. WEEKDATX. NLDATEW. EURDFDD10. E8601DA. JULIAN7.", DAY, "2017-03-14"),
        ("DATETIME20. DTMONYY7. DTWKDATX. E8601DT19. B8601DX. NLDATMAP. EURDFDT.", MOMENT, "2017-03-14 05:30:00"),
        ("TIME8. HHMM5. MMSS. TOD8. E8601LZ.", 5.5 * 3600, "05:30:00"),
        ("TOD8.", MOMENT, "05:30:00"),
    ],
)
def test_formats_read_without_remark(under, formats, stored, expected):
    for shown_as in formats.split():
        table = under(shown_as, stored)
        assert (values(table), told(table)) == ([expected, None], ""), shown_as


@pytest.mark.parametrize(
    ("shown_as", "stored", "expected"),
    [
        ("YEAR4.", DAY, 2017),
        ("QTR1.", DAY, 1),
        ("MONTH2.", DAY, 3),
        ("MONNAME9.", DAY, 3),
        ("DAY2.", DAY, 14),
        ("JULDAY3.", DAY, 73),
        ("WEEKDAY1.", DAY, 3),
        ("DTYEAR4.", MOMENT, 2017),
    ],
)
def test_a_format_that_shows_part_of_a_date_gives_that_part(under, shown_as, stored, expected):
    table = under(shown_as, stored)
    assert values(table) == [expected, None]
    assert "type to date" in told(table)
    assert values(under(shown_as, stored, types={"x": "date"}))[0].startswith("2017-03-14")


@pytest.mark.parametrize(
    ("shown_as", "stored", "expected", "words"),
    [
        ("YEAR4.", 2017.0, 2017, "as they are stored"),
        ("MONTH2.", 11.0, 11, "as they are stored"),
        ("HOUR4.1", 5.5 * 3600, 5.5, "hours"),
        ("GEARFMT.", 2.0, 2, "the SAS format GEARFMT."),
    ],
)
def test_formats_read_with_a_notice(under, shown_as, stored, expected, words):
    table = under(shown_as, stored)
    assert values(table) == [expected, None]
    assert words in told(table)
