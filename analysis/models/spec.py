"""The model, as the user states it."""

from typing import Annotated, Literal

from pydantic import Field

from analysis.basics.choices import Choices, option

PartName = Literal["rate", "binomial"]
PARTS: tuple[PartName, ...] = ("rate", "binomial")


class Model(Choices):
    family: str = option("delta_lognormal", "Family", "The distribution of the catch.", "hidden")
    rate: tuple[str, ...] = option((), "Rate terms", "", "hidden")
    binomial: tuple[str, ...] = option((), "Binomial terms", "", "hidden")
    rate_random: tuple[str, ...] = option((), "Random rate terms", "", "hidden")
    binomial_random: tuple[str, ...] = option((), "Random binomial terms", "", "hidden")
    continuous: tuple[str, ...] = option((), "Straight lines", "", "hidden")
    smooth: dict[str, Annotated[int, Field(ge=1, le=12)]] = option({}, "Splines and their df", "", "hidden")
    binomial_fit: Literal["likelihood", "pseudo_likelihood"] = option(
        "likelihood",
        "Binomial part by",
        "Pseudo-likelihood, as SAS GLIMMIX, sums trips into strata and estimates their overdispersion.",
        labels={"likelihood": "Likelihood (Laplace)", "pseudo_likelihood": "Pseudo-likelihood (as SAS)"},
    )
    averaging: Literal["equal", "observed"] = option(
        "equal",
        "Average levels",
        "How the levels of each factor are weighted in a year's value.",
        labels={"equal": "Equally", "observed": "By their share of trips"},
    )
    area: str | None = option(None, "Weight by area", "For a fixed year × area interaction: the area column.", "column")
    area_weights: dict[str, Annotated[float, Field(ge=0)]] = option(
        {}, "Size of each area", "In any unit, such as km² of habitat.", "level_numbers", of="area"
    )

    def fixed(self, part: PartName) -> tuple[str, ...]:
        return self.rate if part == "rate" else self.binomial

    def random(self, part: PartName) -> tuple[str, ...]:
        return self.rate_random if part == "rate" else self.binomial_random

    def adding(self, key: str, term: str) -> "Model":
        """`key` is rate, binomial, rate_random or binomial_random."""
        return self.model_copy(update={key: tuple(dict.fromkeys((*getattr(self, key), term)))})

    def without(self, key: str, term: str) -> "Model":
        return self.model_copy(update={key: tuple(t for t in getattr(self, key) if t != term)})

    @property
    def terms(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.rate, *self.binomial, *self.rate_random, *self.binomial_random)))


class Selection(Choices):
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
    min_delta_aic: float = option(
        2.0,
        "Least fall in AIC",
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
