import random

import pytest

from analysis.errors import InputError
from tests.readers.reading import contents, read, values, workbook

HAULS = "kind,year,minutes\nH,2020,30\nH,2021,25\n"
CATCHES = "kind,species,count,kg\nL,100,1,0.5\nL,101,2,0.7\nL,100,4,2.5\n"
BOATS = "boat,length,crew\nAda,12,3\nBo,9,2\nCy,15,4\n"


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (HAULS + CATCHES, 4),
        (CATCHES + HAULS, 5),
        (HAULS + "\n" + BOATS, 5),
        (HAULS + "Table 2. Boats\n" + BOATS, 5),
        (HAULS + "length,crew,power\n12,3,200\n9,2,90\n", 4),
        (HAULS + CATCHES.replace("kg\n", "kg\n,,(n),(kg)\n"), 4),
        ("year,cod,hake\n2020,1,2\n2021,3,4\nyear,10,20\n2020,5,6\n2021,7,8\n", 4),
        ("area,2019,2020\nN,1,2\nS,3,4\n\narea,2021,2022\nN,5,6\nS,7,8\n", 5),
        ("year,catch\n2020,1\n2021,3\nlength,count\n20,5\n21,7\n", 4),
        (HAULS + "kind,port\nP,Faro\nP,Vigo\n", 4),
        (HAULS + "\ncode,meaning\n" + "".join(f"{code},gear {code}\n" for code in "ABCDEF"), 5),
        (HAULS + "date,hours,catch\n2020-01-31,2,3\n2020-02-01,4,5\n", 4),
        ("H,year,minutes,depth,speed\nH,2020,30,9,3\nH,species,count,kg,cm\nH,100,1,2,3\n", 3),
    ],
)
def test_a_second_table_is_refused_at_its_row(text, row):
    for content in (text, workbook(a=[[cell_of(c) for c in line.split(",")] for line in text.splitlines()])):
        with pytest.raises(InputError, match=rf"row {row}: another table.*table_number"):
            read(content)


def cell_of(text):
    return float(text) if text.replace(".", "").isdigit() else text or None


def test_each_table_can_be_chosen():
    text = "Survey export\n" + HAULS + CATCHES + "\nTable 3\n" + BOATS
    for number, alone in enumerate([HAULS, CATCHES, BOATS], 1):
        table = read(text, table_number=number)
        assert contents(table) == contents(read(alone))
        assert "table_number" in " ".join(table.notices)
    assert read(text, table_number=2).locate(0) == "a.csv, row 6"
    with pytest.raises(InputError, match="no table 4: its tables start at rows 2, 5 and 11"):
        read(text, table_number=4)


def test_tables_that_take_turns_are_gathered():
    text = (HAULS + CATCHES) * 3
    assert values(read(text, table_number=1), "minutes") == [30, 25] * 3
    assert values(read(text, table_number=2), "count") == [1, 2, 4] * 3


def test_a_small_summary_below_the_data_is_left_out_and_told():
    table = read(HAULS + "H,2022,20\n" * 20 + "\nyear,hauls\n2020,1\n2021,1\n2022,20\n")
    assert len(table.frame) == 22
    assert "row 25" in table.notices[0]


def test_headings_that_cannot_be_told_from_data_are_told():
    assert "row 4" in read("trip,hours,fish\nT1,2,3\nT2,4,5\nT3,lost,torn\nT4,6,7\n").notices[0]


def test_rows_of_words_among_the_data_stay_data():
    draw = random.Random(3)
    for _ in range(30):
        rows = [[draw.choice(["Ada", "Bo"]), "north", draw.randint(1, 9), draw.randint(0, 9)] for _ in range(40)]
        for row in draw.sample(rows[3:], 3):
            row[2:] = draw.choices(["lost", "torn", "NA", "", "#N/A"], k=2)
        lines = [",".join(map(str, row)) + "\n" * draw.choice([1, 1, 2]) for row in rows]
        assert len(read("boat,area,hours,fish\n" + "".join(lines)).frame) == 40


def test_in_text_a_change_of_width_is_a_sign():
    with pytest.raises(InputError, match="row 4: another table"):
        read(HAULS + "boat,length\nAda,12\nBo,9\n")
