from tests.validation import study


def test_robust_limits_hold_the_truth_where_analytic_ones_do_not(capsys):
    rows = study.study(12, 1, families=["poisson", "delta_lognormal"], scenarios=["Vessel-years", "Turnover"])
    study.report(rows)
    assert "48 fisheries, 0 failed" in capsys.readouterr().out
    swings = rows[rows.scenario == "Vessel-years"]
    assert swings.robust.mean() > 0.9 and swings.analytic.mean() < 0.85
