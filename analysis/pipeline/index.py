"""An index: read, steps, select, fit, index, review."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from analysis.errors import Notice
from analysis.index.bootstrap import Bootstrap, bootstrap
from analysis.index.estimate import Estimate, estimate_years
from analysis.index.jackknife import Clusters
from analysis.index.options import Uncertainty
from analysis.index.series import Index, index_of_estimate, index_of_fit
from analysis.models import prepare
from analysis.models.checks import Check, check_fit
from analysis.models.design import require_few_levels
from analysis.models.deviance import DevianceRow, deviance_table, select_by_deviance
from analysis.models.families import family_of, fit_model
from analysis.models.fit import Fit
from analysis.models.sample import Sample
from analysis.models.selection import Selected, select_by_aic
from analysis.models.spec import TERM_KEYS, Model, Selection
from analysis.models.stated import as_stated
from analysis.pipeline import space
from analysis.pipeline.base import Chain, Run, counts_left
from analysis.pipeline.cache import Cache, key_of
from analysis.recipe.index import IndexRecipe
from analysis.review import effects, families, influence, residuals, what_if
from analysis.review.clustering import Clustering, clustering, offer_spatial_model
from analysis.review.guards import Guard, run_guards
from analysis.review.small_fleet import small_fleet_notices
from analysis.steps.positions import position_notices
from analysis.trips.trips import Trips

# Raise this with any correction to the slow results, so that those saved in projects are worked out afresh.
REVISION = 2
_OF_THE_SPREAD = ("Dispersion", "Zeros", "Basis")


def _warnings(checks: Iterable[Check]) -> list[Notice]:
    return [Notice(check.text, check.remedies) for check in checks if check.outcome == "warning"]


class IndexRun(Run):
    """Each method gives one result, and works it out only once."""

    stages = ("data", "filters", "factors", "model", "diagnostics", "index", "what_if")
    table_name = "index"
    recipe: IndexRecipe

    @cached_property
    def chain(self) -> Chain:
        recipe = self.recipe
        return Chain(self, recipe.data, recipe.columns, recipe.steps, recipe.catch)

    @property
    def chains(self) -> dict[str, Chain]:
        return {"data": self.chain}

    def key(self, stage: str, *more: object) -> str:
        """For a stage that follows from the fit."""
        return key_of(stage, REVISION, self.chain.keys[-1], self.recipe.model, self.recipe.selection, *more)

    def stated(self) -> tuple[Model, Selection | None, list[Notice]]:
        """The model and the candidates, in the table's own spelling."""
        return self._stated

    @cached_property
    def _stated(self) -> tuple[Model, Selection | None, list[Notice]]:
        return as_stated(self.chain.end(), self.recipe.model, self.recipe.selection)

    def model_columns(self) -> tuple[str, ...]:
        """Those of the terms and of the candidates."""
        return self._model_columns

    @cached_property
    def _model_columns(self) -> tuple[str, ...]:
        model, selection, _ = self.stated()
        candidates = (*selection.rate, *selection.binomial) if selection else ()
        return prepare.term_columns(self.chain.end(), [*model.terms, *candidates])

    def modelled(self) -> tuple[Trips, tuple[Notice, ...]]:
        columns = self.model_columns()
        key = key_of("step", self.chain.keys[-1], "incomplete", columns)
        return self.cached(key, lambda: prepare.set_aside_incomplete(self.chain.end(), columns), "steps")

    def sample(self) -> Sample:
        columns, model, trips = self.model_columns(), self.recipe.model, self.modelled()[0]
        if family_of(model).whole_numbers:
            prepare.require_whole_numbers(trips)
        key = key_of(
            "sample", self.chain.keys[-1], columns, model.continuous, model.smooth, model.basis_size, model.period
        )
        sample = self.cached(key, lambda: prepare.make_sample(trips, columns, model), "fit")
        stated = self.stated()[0]
        for name in sample.factor_names([*stated.rate, *stated.binomial]):
            require_few_levels(name, len(sample.factors[name]))  # on all rows: a part may be left with fewer
        return sample

    def selected(self) -> Selected:
        model, selection, _ = self.stated()
        if selection is None:
            return Selected(model)
        select = select_by_deviance if selection.method == "forward_deviance" else select_by_aic
        return self.cached(
            self.key("selection"), lambda: select(self.sample(), model, selection, self.monitor), "selection"
        )

    def fit(self) -> Fit:
        def work() -> Fit:
            sample, model = self.sample(), self.selected().model
            self.monitor.report("Fitting the model")
            return fit_model(sample, model, self.monitor)

        return self.cached(self.key("fit"), work, "fit")

    def checks(self) -> tuple[Check, ...]:
        return self.cached(self.key("checks"), lambda: (*check_fit(self.fit()), *effects.basis_checks(self.fit())))

    def term_effects(self) -> effects.TermEffects:
        return self.cached(self.key("effects"), lambda: effects.term_effects(self.fit()))

    def errors(self, robust: bool = True) -> Estimate:
        """The years' values with the covariance of their logs."""

        def work() -> Estimate:
            fit = self.fit()
            return estimate_years(fit, self.monitor, Clusters.of(fit.sample) if robust else None)

        return self.cached(self.key("errors", robust), work, "uncertainty")

    @property
    def direct_options(self) -> Uncertainty:
        """The recipe's limits; but while a bootstrap is awaited, those that its convention has without one."""
        options = self.recipe.uncertainty
        method = options.method
        if method == "bootstrap":
            method = "robust" if options.cv == "centred" else "analytic"
        return Uncertainty(method=method, cv=options.cv, z=options.z, variance=options.variance)

    def _direct(self, options: Uncertainty) -> Index:
        def work() -> Index:
            return index_of_estimate(self.fit(), self.errors(options.method == "robust"), options)

        return self.cached(self.key("series", options), work, "uncertainty")

    def estimate(self) -> Index:
        """The index at once, without waiting for a bootstrap."""
        return self._direct(self.direct_options)

    def analytic(self) -> Index:
        return self._direct(self.direct_options.changed(method="analytic"))

    def robust(self) -> Index:
        return self._direct(self.direct_options.changed(method="robust"))

    def bootstrap_options(self, unit: str | None) -> Uncertainty:
        options = self.recipe.uncertainty
        return Uncertainty().changed(
            replicates=options.replicates, seed=options.seed, unit=unit or options.unit, cv=options.cv
        )

    def bootstrap_key(self, unit: str | None = None) -> str:
        return self.key("bootstrap", self.bootstrap_options(unit))

    def replicates(self, unit: str | None = None) -> Bootstrap:
        options = self.bootstrap_options(unit)
        return self.cached(
            self.bootstrap_key(unit),
            lambda: bootstrap(self.fit(), self.estimate(), options, self.monitor),
            "uncertainty",
        )

    @property
    def bootstraps(self) -> bool:
        return self.recipe.uncertainty.method == "bootstrap" and not self.recipe.space

    @property
    def bootstrap_units(self) -> tuple[str, ...]:
        return ("trip", "vessel") if self.recipe.columns.vessel else ("trip",)

    def index(self) -> Index:
        """The result. With a spatial model, `fit` and `estimate` are those of the same terms without its fields."""
        if self.recipe.space:
            return space.index(self)
        return self.replicates().applied_to(self.estimate()) if self.bootstraps else self.estimate()

    def guards(self) -> tuple[Guard, ...]:
        """The changes that a reviewer would try, and that move the index. They take longer than the index itself."""
        if not self.recipe.review.guards:
            return ()

        def work() -> tuple[Guard, ...]:
            trips, steps = self.modelled()[0], self.recipe.steps
            return run_guards(self.fit(), self.errors(), trips, steps, self.monitor, spatial)

        spatial = bool(self.recipe.space)
        found = self.cached(self.key("guards", spatial), work, "guards")
        if any(remedy.action == "set" for notice in self.spatial_offer() for remedy in notice.remedies):
            places = {self.modelled()[0].find(name or "") for name in (self.recipe.columns.x, self.recipe.columns.y)}
            found = tuple(guard for guard in found if guard.column not in places)  # the spatial model is their answer
        return found

    def clustering(self) -> Clustering | None:
        """Whether the residuals of nearby trips are alike. None without positions."""

        def work() -> tuple[Clustering | None]:  # the cache cannot hold a bare None
            return (clustering(self.fit(), self.residuals().quantile, self.modelled()[0]),)

        return self.cached(self.key("clustering"), work, "guards")[0]

    def spatial_offer(self) -> list[Notice]:
        """The guard that has no overlay, since its change is the whole spatial model."""
        if self.recipe.space or not self.recipe.review.guards:
            return []
        return offer_spatial_model(self.clustering(), self.recipe.model.family)

    def notices(self) -> list[Notice]:
        return [*super().notices(), *(guard.notice() for guard in self.guards()), *self.spatial_offer()]

    def deviance(self) -> tuple[DevianceRow, ...]:
        return self.cached(self.key("deviance"), lambda: deviance_table(self.sample(), self.selected(), self.monitor))

    def count_families(self, year_only: bool) -> tuple[families.FamilyFit, ...]:
        def work() -> tuple[families.FamilyFit, ...]:
            model, year = self.selected().model, (self.sample().year_name,)
            if year_only:
                model = model.changed(family="zinb", rate=year, binomial=year, binomial_year=True)
            return families.compare_counts(self.sample(), model, self.monitor)

        return self.cached(self.key("fit", "families", year_only), work)

    def residuals(self) -> residuals.Residuals:
        return self.cached(self.key("residuals"), lambda: residuals.residuals(self.fit()))

    def influences(self) -> tuple[influence.Influence, ...]:
        return self.cached(self.key("influence"), lambda: influence.influences(self.fit()))

    def step_indices(self) -> tuple[tuple[str, np.ndarray], ...]:
        return self.cached(self.key("stepwise"), lambda: influence.step_indices(self.fit(), self.monitor))

    def cross_validation(self) -> tuple[families.Score, ...]:
        return self.cached(
            self.key("validation"), lambda: families.cross_validate(self.sample(), self.fit().model, self.monitor)
        )

    def retrospective(self) -> what_if.Retrospective:
        return self.cached(
            self.key("retrospective"), lambda: what_if.retrospective(self.fit(), self.estimate(), self.monitor)
        )

    def sensitivities_key(self) -> str:
        return self.key("sensitivities", [step.enabled for step in self.recipe.steps])  # their labels number the steps

    def sensitivities(self) -> tuple[what_if.Departure, ...]:
        def index_of(recipe: IndexRecipe) -> Index:
            run = IndexRun(recipe, self.sources, Cache(self.cache), self.monitor.quiet())
            return index_of_fit(run.fit(), Uncertainty(method="analytic"), run.monitor)

        def work() -> tuple[what_if.Departure, ...]:
            return what_if.sensitivities(self.recipe, self.fit(), self.estimate(), index_of, self.monitor)

        return self.cached(self.sensitivities_key(), work)

    def kept_keys(self) -> list[str]:
        slow = [self.key(stage) for stage in ("selection", "validation", "retrospective")]
        return [
            *slow,
            self.key("series", self.direct_options),
            self.sensitivities_key(),
            self.bootstrap_key("trip"),
            self.bootstrap_key("vessel"),
            *(space.kept_keys(self) if self.recipe.space else ()),
        ]

    def complete(self, stage: str) -> list[Notice]:
        match stage:
            case "data":
                terms = [name for term in self.recipe.model.terms for name in term.split(":")]
                return self.chain.read_notices(self.recipe.columns, ("year", "catch"), terms)
            case "filters":
                filters = [place + 1 for place, step in enumerate(self.recipe.steps) if step.purpose == "filter"]
                kept = self.chain.before(max(filters, default=0))  # a later column step is the next stage's problem
                return [*self.chain.step_notices("filter"), *position_notices(kept, self.recipe.steps)]
            case "factors":
                self.chain.end()
                return self.chain.step_notices("column")
            case "model":
                return self._model_notices()
            case "diagnostics":
                return _warnings([self.distribution_check()])
            case "index":
                return self._index_notices()
        return self._review()

    def distribution_check(self) -> Check:
        """Of the quantile residuals, which are those of the spatial model if there is one."""
        if self.recipe.space:
            return residuals.distribution_check(space.spatial(self).residuals, given_effects=True)
        given_effects = any(part.random for part in self.fit().parts.values())
        return residuals.distribution_check(self.residuals().quantile, given_effects)

    def _own_checks(self) -> list[Check]:
        """Spatial fields account for much of the spread and the zeros, so a fit without them cannot judge those."""
        return [check for check in self.checks() if not (self.recipe.space and check.name in _OF_THE_SPREAD)]

    def _model_notices(self) -> list[Notice]:
        self.estimate()  # terms that leave a year's mean inestimable are the model's problem
        failed = dict.fromkeys(trial.term for trial in self.selected().trials if trial.verdict.startswith("Failed"))
        return [
            *self.chain.start().notices_for(self.model_columns()),
            *self.stated()[2],
            *self.modelled()[1],
            *(Notice(f"The candidate “{term}” could not be fitted; the selection table says why.") for term in failed),
            *self.fit().notices,
            *_warnings(self._own_checks()),
        ]

    def _index_notices(self) -> list[Notice]:
        index = self.index()
        if self.recipe.space:
            return index.notices() + space.notices(self)
        if self.bootstraps:
            return index.notices() + self.replicates().notices(index)
        if self.recipe.uncertainty.method == "robust" and self.recipe.columns.vessel:
            return index.notices() + small_fleet_notices(self.fit(), self.residuals().pearson, index, self.analytic())
        return index.notices()

    def _review(self) -> list[Notice]:
        review = self.recipe.review
        self.index()
        if review.retrospective:
            self.retrospective()
        if review.cross_validation:
            self.cross_validation()
        if review.bootstraps:
            for unit in self.bootstrap_units:
                self.replicates(unit)
        if review.sensitivities and (failed := [result for result in self.sensitivities() if result.failure]):
            return [Notice(f"{len(failed)} of the sensitivities could not be fitted; their table says why.")]
        return []

    def columns(self) -> dict[str, np.ndarray]:
        if self.recipe.space:
            return self.index().columns() | space.columns(self)
        return self.index().columns()

    def point_estimates(self) -> dict[str, np.ndarray]:
        return (self.index() if self.recipe.space else self.analytic()).columns()

    def summary(self) -> dict[str, object]:
        warnings, fit, trips = self.notices(), self.fit(), self.modelled()[0]
        replicates = self.replicates() if self.bootstraps else None
        checks = [*self._own_checks(), self.distribution_check(), *(space.checks(self) if self.recipe.space else ())]
        spatial = space.summary(self) if self.recipe.space else {}
        return {
            "rows_read": len(self.chain.start()),
            "rows_modelled": len(trips),
            "steps": [*self.chain.step_summaries(), counts_left("incomplete", trips)],
            "family": fit.model.family,
            "terms": {key: list(getattr(fit.model, key)) for key in TERM_KEYS},
            "converged": fit.converged,
            "loglik": fit.loglik,
            "aic": fit.aic,
            "theta": None,
            **fit.estimates,
            "variances": {
                name: fit.parts[name].variances if name in fit.parts else {} for name in ("rate", "binomial")
            },
            "smooths": {
                name: {smooth.term: smooth.effective_df.tolist() for smooth in part.smooths}
                for name, part in fit.parts.items()
            },
            "bootstrap": replicates and {"replicates": len(replicates.values), "converged": len(replicates.good)},
            "checks": [{"name": check.name, "outcome": check.outcome, "text": check.text} for check in checks],
            "guards": [
                {"kind": guard.kind, "column": guard.column, "period": guard.period, "change": guard.largest}
                for guard in self.guards()
            ],
            **spatial,
            "warnings": [notice.text for notice in warnings],
            "seconds": {
                name: self.seconds[name] for name in ("read", "steps", "selection", "fit", "uncertainty", "guards")
            },
        }
