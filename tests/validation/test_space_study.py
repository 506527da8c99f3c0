from tests.validation import space


def test_fields_remove_the_bias_of_a_fleet_that_follows_the_fish(capsys):
    rows = space.study(3, trips_a_year=200, knots=40)
    space.report(rows)
    assert "| Spatial |" in capsys.readouterr().out
    means = rows.groupby("method").mean()
    assert means.change["Without fields"] > 0.3 and abs(means.change["Spatial"]) < 0.15
    assert means.coverage["Spatial"] > 0.8 > means.coverage["Without fields"]
