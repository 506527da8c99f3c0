from tests.validation import study


def test_the_study_runs(capsys, monkeypatch):
    monkeypatch.setattr(study, "TRIPS", 800)
    study.main(fisheries=1, replicates=2)
    printed = capsys.readouterr().out
    assert "8 fisheries, 0 failed" in printed
    assert "nan" not in printed
