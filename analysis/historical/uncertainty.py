"""The CV of historical landings, from how much the modern years behind each constant differ."""

from dataclasses import dataclass
from math import nan

import numpy as np

from analysis.basics.grouping import ratio
from analysis.basics.wording import listed
from analysis.historical.modern import ModernData, over
from analysis.historical.options import Census


@dataclass(frozen=True)
class CensusError:
    """Each constant's part of the CV; NaN where no years show it."""

    cv: float
    cpue: float = nan
    retained_share: float = nan
    recall_adjustment: float = nan
    sentence: str = ""  # where the CV comes from, and what it leaves out


def census_error(options: Census, modern: ModernData) -> CensusError:
    """The analyst's own CV if there is one. Otherwise that of a product of independent constants."""
    if options.cv is not None:
        return CensusError(options.cv, sentence=f"The CV of the estimate, {options.cv:g}, was given by the analyst.")
    effort = over(modern.kept_effort, options.cpue_years)
    level = not (effort > 0).all()
    cpue = _error_for_another_year(over(modern.landings, options.cpue_years) / (1 if level else effort))
    if np.isnan(cpue):  # the other two are small beside it, and alone would claim too much
        return CensusError(nan)
    sources = {f"{'landings' if level else 'the catch rate'} in {_span(options.cpue_years)}": cpue}
    share = recall = nan
    if not options.adjusted_days:
        kept = over(modern.kept_effort, options.effort_years)
        if options.recall_adjustment is None:  # it is tied to effort in the stock's area, so the share cancels
            recall = _spread(kept) / len(kept) ** 0.5
        else:
            share = _error_for_another_year(ratio(kept, over(modern.effort, options.effort_years)))
    if recall > 0:
        sources[f"effort in {_span(options.effort_years)}"] = recall
    if share > 0:
        sources[f"the share kept in {_span(options.effort_years)}"] = share
    cv = float(np.sqrt(np.prod(1 + np.square(list(sources.values()))) - 1))
    named = [f"{source} ({part:.2f})" if len(sources) > 1 else source for source, part in sources.items()]
    sentence = f"The CV of the estimate, {cv:.2f}, comes from the year-to-year variation of {listed(named)}."
    if level:
        sentence += " With no modern effort for those years, the catch rate was taken to vary as landings did."
    sentence += " The CV leaves out the survey's own error, and any lasting change in the catch rate."
    return CensusError(cv, cpue, share, recall, sentence)


def _spread(values: np.ndarray) -> float:
    """The SD over the mean; NaN if a value is missing, or there is only one."""
    if len(values) < 2 or not values.mean() > 0:
        return nan
    return float(values.std(ddof=1) / values.mean())


def _error_for_another_year(values: np.ndarray) -> float:
    """Of their mean as a stand-in for a past year's value, which varied as they do: spread x sqrt(1 + 1/n)."""
    return _spread(values) * (1 + 1 / len(values)) ** 0.5


def _span(years: tuple[int, int]) -> str:
    return f"{min(years)} to {max(years)}"
