"""Writes the fixtures of the current format, from simulated data. Run it once for each new format, and never again."""

import json
from dataclasses import replace
from pathlib import Path

from analysis.examples import load_example
from analysis.pipeline import Cache
from analysis.project.analysis import Analysis
from analysis.project.file import FORMAT, save_project, with_results
from analysis.recipe.text import to_toml
from tests.logbooks import index_analysis, logbook

if __name__ == "__main__":
    stem = Path(__file__).parents[1] / "fixtures" / "released" / f"format-{FORMAT}"
    steps = [
        {"op": "drop_periods", "column": "date", "periods": [["2012-01-01", "2012-01-31"]], "note": "Closed."},
        {"op": "keep_values", "column": "trip_type", "values": ["half day"], "enabled": False},
        {"op": "keep_where", "condition": 'hours > 0 and area != "nowhere"'},
        {"op": "bin", "name": "deep", "column": "depth", "breaks": [50]},
    ]
    index = index_analysis(
        logbook(count=400),
        format=2,
        steps=steps,
        model={"family": "hurdle", "rate": ["area", "depth"], "rate_random": ["vessel"], "smooth": {"depth": "auto"}},
        selection={"method": "forward_aic", "criterion": "bic", "rate": ["deep"]},
        labels={"depth": "Depth fished"},
        uncertainty={"method": "bootstrap", "replicates": 20},
        review={"sensitivities": True, "retrospective": True, "cross_validation": True},
        report={"simulated": True, "background": "Simulated trips, kept to test that this format still opens."},
    )
    discards, historical = (
        Analysis(example.recipe, example.sources) for example in map(load_example, ("discards", "historical"))
    )
    fewer = {
        name: replace(source, content=b"\n".join(source.content.split(b"\n")[:900]))
        for name, source in discards.sources.items()
    }
    analyses, cache, results = [index, replace(discards, sources=fewer), historical], Cache(), {}
    for run in (analysis.run(cache) for analysis in analyses):
        run.notices()
        results[run.table_name] = {
            name: values.tolist() for name, values in run.columns().items() if name in (run.table_name, "cv")
        }
    save_project(with_results(analyses, cache), stem.with_suffix(".cpue"))
    stem.with_suffix(".toml").write_text(to_toml(index.recipe), encoding="utf-8")
    stem.with_suffix(".json").write_text(json.dumps(results) + "\n", encoding="utf-8")
