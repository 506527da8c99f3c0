"""The model, as the user states it."""

from typing import Annotated, Literal

from pydantic import Field

from analysis.basics.choices import Choices, option

PartName = Literal["rate", "binomial"]
# A spline with so many degrees of freedom, or a penalised one whose smoothness is estimated.
Curve = Annotated[int, Field(ge=1, le=12)] | Literal["auto", "cyclic"]
PARTS: tuple[PartName, ...] = ("rate", "binomial")
TERM_KEYS = ("rate", "binomial", "rate_random", "binomial_random")
# The working papers' conventions, which were the defaults of recipe format 1, and those of the standard fleet.
PAPER_CONVENTIONS: dict[str, str | bool] = {
    "averaging": "equal",
    "presence_effort": False,
    "all_positive_years": "certain",
}
STANDARD_CONVENTIONS = {"averaging": "standard", "presence_effort": True, "all_positive_years": "half_trip"}


class Model(Choices):
    """The family, the terms of each part, and the conventions by which a fit becomes an index."""

    family: str = option("delta_lognormal", "Family", "The distribution of the catch.", "hidden")
    rate: tuple[str, ...] = option((), "Rate terms", "", "hidden")
    binomial: tuple[str, ...] = option((), "Binomial terms", "", "hidden")
    rate_random: tuple[str, ...] = option((), "Random rate terms", "", "hidden")
    binomial_random: tuple[str, ...] = option((), "Random binomial terms", "", "hidden")
    continuous: tuple[str, ...] = option((), "Straight lines", "", "hidden")
    smooth: dict[str, Curve] = option({}, "Curves", "", "hidden")
    basis_size: dict[str, Annotated[int, Field(ge=4, le=60)]] = option({}, "Knots of smooths", "", "hidden")
    period: dict[str, Annotated[float, Field(gt=0)]] = option({}, "Periods of cyclic smooths", "", "hidden")
    binomial_fit: Literal["likelihood", "pseudo_likelihood"] = option(
        "likelihood",
        "Binomial part by",
        "Pseudo-likelihood, as SAS GLIMMIX, sums trips into strata and estimates their overdispersion.",
        labels={"likelihood": "Likelihood (Laplace)", "pseudo_likelihood": "Pseudo-likelihood (as SAS)"},
    )
    averaging: Literal["standard", "equal", "observed"] = option(
        "standard",
        "Compare years on",
        "The standard fleet is the modelled trips of all years, predicted in each year. The working papers average "
        "over the levels of each factor instead, which a few stray trips in a rare level can upset.",
        labels={
            "standard": "The standard fleet",
            "equal": "Levels weighted equally",
            "observed": "Levels by share of trips",
        },
    )
    effort_slope: Literal["proportional", "estimated"] = option(
        "proportional",
        "Catch rises with effort",
        "Estimate the slope on log(effort) if twice the effort catches less than twice the fish, as when hooks fill.",
        labels={"proportional": "In proportion", "estimated": "By an estimated power"},
    )
    presence_effort: bool = option(
        True,
        "Presence depends on effort",
        "A longer trip is likelier to catch something. Without this, longer trips pass for more fish.",
        when={"family": ("hurdle", "binomial")},
    )
    all_positive_years: Literal["half_trip", "certain"] = option(
        "half_trip",
        "A year with no zeros",
        "Counting half a trip as a zero keeps that year's error honest. The working papers set its proportion to 1.",
        labels={"half_trip": "Has half a zero", "certain": "Has proportion 1"},
        when={"family": ("delta_lognormal", "delta_gamma", "hurdle", "binomial")},
    )
    binomial_year: bool = option(
        True,
        "Excess zeros vary by year",
        "Untick to leave the year out of the zero-inflation part, so that the counts alone carry the trend.",
        when={"family": ("zip", "zinb")},
    )
    area: str | None = option(
        None, "Weight by area", "Give each area the weight of its size, in place of its share of the trips.", "column"
    )
    area_weights: dict[str, Annotated[float, Field(ge=0)]] = option(
        {}, "Size of each area", "In any unit, such as km² of habitat.", "level_numbers", of="area"
    )

    def fixed(self, part: PartName) -> tuple[str, ...]:
        return self.rate if part == "rate" else self.binomial

    def random(self, part: PartName) -> tuple[str, ...]:
        return self.rate_random if part == "rate" else self.binomial_random

    def terms_of(self, part: PartName) -> tuple[str, ...]:
        """Fixed and random."""
        return (*self.fixed(part), *self.random(part))

    def adding(self, key: str, term: str) -> "Model":
        """`key` is rate, binomial, rate_random or binomial_random."""
        return self.model_copy(update={key: tuple(dict.fromkeys((*getattr(self, key), term)))})

    def without(self, key: str, term: str) -> "Model":
        return self.model_copy(update={key: tuple(t for t in getattr(self, key) if t != term)})

    @property
    def terms(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.rate, *self.binomial, *self.rate_random, *self.binomial_random)))


class Selection(Choices):
    """A stepwise search among candidate terms, starting from the model's own."""

    method: Literal["forward_aic", "backward_aic", "forward_deviance"] = option(
        ...,
        "Method",
        "Count families are chosen by AIC; delta families by AIC and deviance, each part by itself.",
        "hidden",
        labels={
            "forward_aic": "Forward by AIC",
            "backward_aic": "Backward by AIC",
            "forward_deviance": "Forward by deviance",
        },
    )
    rate: tuple[str, ...] = option((), "Rate candidates", "", "hidden")
    binomial: tuple[str, ...] = option((), "Binomial candidates", "", "hidden")
    criterion: Literal["aic", "bic"] = option(
        "aic",
        "Judge terms by",
        "BIC charges more for each coefficient the more trips there are, and so keeps fewer terms.",
        labels={"aic": "AIC", "bic": "BIC"},
    )
    min_delta_aic: float = option(
        2.0,
        "Least fall in AIC or BIC",
        "A term must be worth more than this.",
        when={"method": ("forward_aic", "backward_aic")},
        ge=0,
    )
    min_deviance_percent: float = option(
        1.0,
        "Least deviance cut (%)",
        "A term must cut the deviance per degree of freedom by this much.",
        when={"method": ("forward_deviance",)},
        ge=0,
    )
    interactions: bool = option(
        False,
        "Try two-way interactions",
        "Those with year become random terms.",
        when={"method": ("forward_deviance",)},
    )
    interaction_p: float = option(
        0.0001,
        "Interaction p below",
        "The likelihood-ratio test that an interaction must pass.",
        when={"method": ("forward_deviance",), "interactions": (True,)},
        gt=0,
        le=1,
    )

    def candidates(self, part: PartName) -> tuple[str, ...]:
        return self.rate if part == "rate" else self.binomial
