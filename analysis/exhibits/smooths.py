"""The curves of smooth terms, and the predicted effects of random ones."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.drawing import Band, Chart, ErrorBars, Line, Mark, Panel, Points, Rule
from analysis.drawing.charts import GREY
from analysis.exhibits.entry import chart
from analysis.exhibits.model import part_title
from analysis.exhibits.panels import with_tails_pooled
from analysis.exhibits.release.groups import Basis
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.models.fit import Fit
from analysis.review.effects import Curve, RandomLevels, TermEffects
from analysis.trips.trips import Trips

_TICKS = 60  # in a rug, at equally spaced quantiles
_MOST_PANELS = 12
_MOST_NAMED = 30  # levels that an axis has room to name


def _y_label(part: str) -> str:
    return "Effect on log rate" if part == "rate" else "Effect on log odds of a catch"


def smooth_chart(fit: Fit, effects: TermEffects, trips: Trips, view: View) -> Chart | None:
    """A panel for each curve, with its band, a rug and its effective degrees of freedom."""
    shown = [curve for curve in effects.curves if not _identifies(fit, curve.term, trips, view)]
    curves = [_released(curve, trips, view) for curve in shown[:_MOST_PANELS]]
    curves = [curve for curve in curves if not view.whole(trips.keep(curve.rows)).hidden.any()]
    # One scale for all, so that a slight effect looks slight.
    low = min([-0.2, *((curve.effect - 1.96 * curve.error).min() for curve in curves)])
    high = max([0.2, *((curve.effect + 1.96 * curve.error).max() for curve in curves)])
    panels = [_curve_panel(fit, curve, view.whole(trips.keep(curve.rows)), view, low, high) for curve in curves]
    if not panels:
        return None
    columns = listed(dict.fromkeys(view.name(curve.column) for curve in shown))
    subject = f"effect of {columns}," if len(shown) == 1 else f"effects of {columns}, each"
    caption = (
        f"The smooth {subject} centred on its mean, with 95% limits. The ticks at the foot show where the trips lie. "
        "The effective degrees of freedom (df) would be 1 for a straight line."
    )
    if len(shown) > _MOST_PANELS:
        caption += stated(f" The first {_MOST_PANELS} of {len(shown)} curves are drawn.")
    return chart(caption, f"Curves that show how the catch rises and falls with {columns}.", panels)


def _identifies(fit: Fit, term: str, trips: Trips, view: View) -> bool:
    return view.protects(trips) and any(map(view.identifies, fit.sample.split(term)))


def _released(curve: Curve, trips: Trips, view: View) -> Curve:
    """Over the range that enough vessels reach."""
    values = with_tails_pooled(trips.keep(curve.rows), curve.values, view)
    x = np.linspace(values.min(), values.max(), len(curve.x))
    effect, error = np.interp(x, curve.x, curve.effect), np.interp(x, curve.x, curve.error)
    return replace(curve, x=x, effect=effect, error=error, values=values)


def _curve_panel(fit: Fit, curve: Curve, basis: Basis, view: View, low: float, high: float) -> Panel:
    x, effect, margin, span = curve.x, curve.effect, 1.96 * curve.error, high - low
    ticks = np.unique(np.quantile(curve.values, np.linspace(0, 1, _TICKS), method="nearest"))
    foot = np.full(len(ticks), low - 0.09 * span)
    marks: list[Mark] = [
        Band(x, effect - margin, effect + margin, behind=basis),
        Line(x, effect, markers=False, behind=basis),
        ErrorBars(ticks, foot, foot + 0.04 * span, series=GREY, behind=basis),
        Rule(y=0),
    ]
    title = ", ".join(filter(None, [part_title(fit, curve.part), curve.level, f"{curve.effective_df:.1f} df"]))
    limits = (low - 0.1 * span, high + 0.04 * span)
    return Panel(marks, view.heading(curve.column), _y_label(curve.part), stated(title), y_limits=limits)


def random_effects_chart(fit: Fit, effects: TermEffects, trips: Trips, view: View) -> Chart | None:
    """A panel for each random term whose variance is not zero."""
    varying = [levels for levels in effects.random if levels.variance > 0]
    if not varying:
        return None
    terms = listed(dict.fromkeys(view.term(levels.term) for levels in varying))
    if view.protects(trips):
        caption = (
            f"The predicted random effects of {terms}. "
            "Only deciles are shown, since single effects could identify vessels."
        )
    else:
        caption = f"The predicted random effects of {terms} in rising order, with 95% limits."
    if view.protects(trips) or any(len(levels.effect) > _MOST_NAMED for levels in varying):
        caption += " Normally distributed effects would lie along the line."
    panels = [panel for levels in varying if (panel := _random_panel(fit, levels, trips, view))]
    return chart(caption, f"How much the levels of {terms} differ in their catch.", panels) if panels else None


def _random_panel(fit: Fit, levels: RandomLevels, trips: Trips, view: View) -> Panel | None:
    title = ", ".join(filter(None, [part_title(fit, levels.part), view.term(levels.term)]))
    title, count = stated(f"{capital(title)}, SD {levels.variance**0.5:.2f}"), len(levels.effect)
    if view.protects(trips):
        if count < 10 * view.rule.least:  # each decile must stand among enough others
            return None
        shares = np.linspace(0.1, 0.9, 9)
        return _against_normal(ndtri(shares), np.quantile(levels.effect, shares), [], view.whole(trips), levels, title)
    order, basis = np.argsort(levels.effect), view.whole(trips)
    effect, margin = levels.effect[order], 1.96 * levels.error[order]
    if count > _MOST_NAMED:
        x = ndtri((np.arange(count) + 0.5) / count)
        bars = ErrorBars(x, effect - margin, effect + margin, series=GREY, behind=basis)
        return _against_normal(x, effect, [bars], basis, levels, title)
    names = [" ".join(label for _, label in fit.sample.describe(levels.term, row)) for row in levels.row[order]]
    x = np.arange(count)
    marks: list[Mark] = [ErrorBars(x, effect - margin, effect + margin, behind=basis), Points(x, effect, behind=basis)]
    return Panel([*marks, Rule(y=0)], capital(view.term(levels.term)), _y_label(levels.part), title, x_levels=names)


def _against_normal(
    x: np.ndarray, effect: np.ndarray, bars: list[Mark], basis: Basis, levels: RandomLevels, title: str
) -> Panel:
    line = Line(x[[0, -1]], x[[0, -1]] * levels.effect.std(), series=1, markers=False, behind=basis)
    marks = [*bars, line, Points(x, effect, size=10, behind=basis)]
    return Panel(marks, "Normal quantile", _y_label(levels.part), title)
