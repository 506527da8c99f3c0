"""A problem in reading a file is mended by the button beside it."""


def test_choosing_one_of_two_tables_and_the_order_of_its_dates(robot, tmp_path):
    lengths = "species,length,count\n" + "cod,30,2\n" * 20
    hauls = "date,hours,catch\n" + "".join(f"0{day}/02/20{year},2,{day}\n" for year in (20, 21) for day in range(3, 9))
    (tmp_path / "exchange.csv").write_text(lengths + hauls, encoding="utf-8")
    robot.open(tmp_path / "exchange.csv")
    assert "row 22: another table starts here" in robot.text()
    robot.click("Read the table at row 22")
    assert robot.recipe.data.table_number == 2

    robot.window.document.edit("Choose the roles", columns={"year": "date", "catch": "catch"})
    robot.go("Model")
    robot.click("The day comes first")
    assert robot.recipe.data.date_order == "dmy"
    assert robot.window.document.analysis.run().chain.start().periods.labels == ("2020", "2021")
