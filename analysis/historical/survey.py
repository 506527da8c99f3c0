"""The FHWAR figures: those built in, with the user's corrections and additions on top."""

import tomllib
from dataclasses import dataclass

import resources
from analysis.historical.options import Survey


@dataclass(frozen=True)
class SurveyFigures:
    """In thousands, by survey year."""

    source: str
    saltwater_days: dict[int, float]
    saltwater_anglers: dict[int, float]
    us_anglers: dict[int, float]
    anglers: dict[str, dict[int, float]]

    @property
    def years(self) -> list[int]:
        return sorted({*self.saltwater_days, *self.us_anglers})


def survey_figures(edits: Survey) -> SurveyFigures:
    data = tomllib.loads(resources.path("fhwar.toml").read_text(encoding="utf-8"))

    def by_year(values: list[float]) -> dict[int, float]:
        return dict(zip(data["years"], values, strict=False))

    names = dict.fromkeys([*data["anglers"], *data["other_divisions"], *edits.anglers])
    return SurveyFigures(
        data["source"] + (", with the analyst's own entries" if edits != Survey() else ""),
        by_year(data["saltwater_days"]) | edits.saltwater_days,
        by_year(data["saltwater_anglers"]),
        by_year(data["us_anglers"]) | edits.us_anglers,
        {name: by_year(data["anglers"].get(name, [])) | edits.anglers.get(name, {}) for name in names},
    )
