"""Small, sparse, lopsided fisheries with models chosen at random."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.index.advice import interval_advice
from analysis.models.families import family_of
from analysis.report.r_script import r_files
from analysis.review.influence import implied_trends
from tests.support import EVERY_FAMILY, WITH_RANDOM, index_run, model_of, paper_run

SELECTING = 100_000  # seeds from here on select their terms too
SELECTIONS, CANDIDATES = ("forward_aic", "backward_aic", "forward_deviance"), ["area", "season", "depth"]


def awkward_run(seed, papers=False):
    random = np.random.default_rng(seed)
    family, trips = EVERY_FAMILY[seed % 10], random.choice([3, 8, 20, 50, 150])

    def levels(most):
        return random.choice(size := random.integers(1, most + 1), trips, p=random.dirichlet(np.full(size, 2)))

    table = pd.DataFrame({"year": 2001 + levels(5), "area": levels(4), "season": levels(3), "vessel": levels(8)})
    table["depth"] = random.choice([1, 1e6]) * random.lognormal(0, 1, trips).round(random.integers(3))
    table["effort"] = random.choice([1e-4, 1, 1e5]) * random.lognormal(0, random.choice([0, 1]), trips)
    amounts = [1, random.poisson(2, trips), random.geometric(0.2, trips), random.lognormal(2, 3, trips).round()]
    table["catch"] = amounts[random.integers(4)] * (random.random(trips) < random.choice([0.1, 0.5, 0.9, 1]))

    def some(names, chance):
        return [name for name in names if random.random() < chance]

    terms = some(["area", "season", "depth"], 0.5) + some(["area:season", "year:area", "area:depth"], 0.1)
    mixed = some(["vessel", "year:vessel", "year:area"], 0.25) if family in WITH_RANDOM else []
    model = model_of(family, terms, mixed, smooth={"depth": int(random.choice([1, 1, 3]))})
    model["averaging"] = str(random.choice(["equal", "observed"]))
    model["binomial_fit"] = str(random.choice(["likelihood", "pseudo_likelihood"]))
    variance = str(random.choice(["independent", "goodman", "correlated"]))
    selection = {"method": SELECTIONS[seed % 3], "rate": CANDIDATES, "binomial": CANDIDATES, "interactions": True}
    selection = selection if seed >= SELECTING else None
    if papers:
        return paper_run(table, model, selection=selection, uncertainty={"replicates": 3, "variance": variance})
    # What only format 2 has is drawn last, so that a seed gives the same trips under both.
    family = "negbin1" if family == "poisson" and random.random() < 0.5 else family
    model = model_of(family, terms, some(["vessel", "year:vessel", "year:area"], 0.2))
    model["smooth"] = {"depth": [1, 3, "auto", "cyclic"][random.integers(4)]}
    model["binomial_fit"] = "pseudo_likelihood" if random.random() < 0.2 else "likelihood"
    model["effort_slope"] = "estimated" if random.random() < 0.1 else "proportional"
    model["binomial_year"] = bool(random.random() < 0.7)
    return index_run(table, model, selection=selection, uncertainty={"replicates": 3})


def exercise(run, review=False):
    """Gives the plain error, if there is one. Anything else that goes wrong is raised."""
    try:
        warnings, index = " ".join(run.summary()["warnings"]), run.index()
    except InputError as error:
        return error
    ok = index.ok
    assert np.isfinite(index.index[ok]).all()
    assert abs(index.index[ok].mean() - 1) < 1e-9
    assert np.isfinite([index.cv[ok], index.lower[ok], index.upper[ok]]).all() or "no CV" in warnings
    assert np.isfinite(run.residuals().quantile).all()
    fit, options = run.fit(), run.recipe.uncertainty
    extras = [
        lambda: run.replicates().applied_to(index),
        lambda: run.replicates("vessel").applied_to(index),
        lambda: [(each.overall, each.trend) for each in run.influences()],
        lambda: implied_trends(fit, fit.fitted.vessel),
        lambda: (interval_advice(fit, options), r_files(fit, index, options, "")),
        lambda: family_of(fit.model).delta and run.deviance(),
        *(run.term_effects, run.step_indices, run.retrospective, run.cross_validation, run.sensitivities),
    ]
    for work in extras if review else []:
        try:
            work()
        except InputError:
            continue
    return None
