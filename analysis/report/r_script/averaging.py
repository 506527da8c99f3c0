"""The R that goes from the fitted parts to the index and its CVs."""

from analysis.index.estimate import keeps_analytic_errors
from analysis.index.options import Uncertainty
from analysis.models.spec import PartName
from analysis.report.r_script.formulas import Formulas
from analysis.report.r_script.text import string, strings


def index_section(formulas: Formulas) -> str:
    """Makes `estimate` and `index`."""
    if formulas.model.averaging == "standard":
        fleet = _standard_fleet(formulas)
    elif formulas.family.delta:
        fleet = _least_squares(formulas)
    else:
        fleet = _grid(formulas)
    return f"""{fleet}
{_catch_rate(formulas)}
estimate <- year_values(years, fleet, predictors, catch_rate)
index <- estimate$values / mean(estimate$values)"""


def _predictable(formulas: Formulas, rows: str) -> str:
    fitted = ", ".join(f"{formulas.rows(part)}[{formulas.factors(part)}]" for part in formulas.fit.parts)
    return f"predictable({rows}, {fitted})" if fitted else rows


def _standard_fleet(formulas: Formulas) -> str:
    uses_zeros = "binomial" in formulas.family.parts or formulas.family.predicts_catch
    weight = "1"
    if formulas.area:
        weight = f"standard$area_size / ave(standard$area_size, standard${formulas.area}, FUN = length)"
    columns = [name for name in formulas.names.values() if name != "year"]
    if formulas.family.presence_takes_effort:
        columns.append("effort")
    return f"""# The standard fleet: the modelled trips of all years, predicted in each year with their random effects.
standard <- {_predictable(formulas, "trips" if uses_zeros else "rate_rows")}
standard$w <- {weight}
fleet <- fleet_of(predictors, collapsed(standard, {strings(columns)}), without = "noise")"""


def _grid_of(formulas: Formulas, rows: str, factors: list[str]) -> str:
    arguments = [rows, strings(dict.fromkeys(filter(None, [*factors, formulas.area])))]
    if formulas.model.averaging == "observed":
        arguments.append(f"observed = {strings(name for name in factors if name not in ('year', formulas.area))}")
    if formulas.area:
        arguments.append(f"area = {string(formulas.area)}")
    return f"grid_of({', '.join(arguments)})"


def _grid(formulas: Formulas) -> str:
    factors = formulas.factor_names(*formulas.family.parts)
    lines = [
        "# Every combination of levels, with numbers at their means and random effects at 0.",
        f"grid <- {_grid_of(formulas, f'with_catch(trips, {strings(factors)})', factors)}",
        f"grid <- {_predictable(formulas, 'grid')}",
    ]
    if formulas.area:
        lines.append("grid$w <- grid$w * grid$area_size")
    return "\n".join([*lines, 'fleet <- fleet_of(predictors, grid, without = c("random", "noise"))'])


def _least_squares(formulas: Formulas) -> str:
    grids = (
        f"{part} = {_grid_of(formulas, f'{part}_rows', formulas.factor_names(part))}" for part in formulas.fit.parts
    )
    area = f", {string(formulas.area)}" if formulas.area else ""
    return f"""# Least-squares means on the link scale, with numbers at their means and random effects at 0.
grids <- list({", ".join(grids)})
fleet <- least_squares(predictors, grids{area})"""


def _part_means(formulas: Formulas) -> dict[PartName, str]:
    """Each part's factor of the catch rate. `d` holds the trips, and `X` their columns."""
    fit, family = formulas.fit, formulas.family
    means: dict[PartName, str] = {}
    if "rate" in fit.parts:
        means["rate"] = "exp(eta$rate)"
        if family.name == "hurdle":
            means["rate"] += (
                " / pnbinom(0, mu = exp(eta$rate) * d$effort, size = exp(eta$log_theta), lower.tail = FALSE)"
            )
        elif family.lognormal and formulas.model.averaging == "standard":
            means["rate"] = "exp(eta$rate + s2 / 2)"
        elif family.lognormal:
            means["rate"] += " * lo_correction(X$rate, rate_information, s2)"
    if family.zero_inflated:
        means["binomial"] = "plogis(-eta$binomial)"
    elif "binomial" in fit.parts:
        means["binomial"] = f"plogis(eta$binomial{' + d$log_effort' if fit.parts['binomial'].effort_offset else ''})"
        if fit.certain is not None and fit.certain.any():
            means["binomial"] = f"if (d$year[1] %in% binomial_rows$year) {means['binomial']} else 1"
    return means


def _catch_rate(formulas: Formulas) -> str:
    means = _part_means(formulas)
    lines = [f"{part}_mean <- function(eta, d, X) {mean}" for part, mean in means.items()]
    product = " * ".join(f"{part}_mean(eta, d, X)" for part in means) or "1"
    return "\n".join([*lines, f"catch_rate <- function(eta, d, X) {product}"])


def cv_section(formulas: Formulas, options: Uncertainty) -> str:
    """Makes `cv`, as `options` define it."""
    parts = ["rate"] if formulas.family.zero_inflated else list(formulas.fit.parts)
    unscaled = options.cv == "papers" and formulas.family.delta
    if unscaled:
        lines, relative = _after_lo(formulas, options), "diag(V)"
    else:
        relative = "centred(V)" if options.cv == "centred" else "centred(V, estimate$values)"
        mean = "geometric" if options.cv == "centred" else "plain"
        lines = [
            f"# The CV is that of a year over the {mean} mean of all years.",
            f"V <- {' + '.join(f'analytic({part}_information, estimate)' for part in parts)}",
            f"cv <- sqrt({relative})",
        ]
    if options.method == "robust":
        lines += [
            "# Robust errors leave out one cluster at a time. They are never below the analytic ones.",
            f"V <- robust(estimate, max(trips$cluster), {_clustered(formulas)})",
            f"cv <- pmax(cv, sqrt({relative}))",
        ]
    return "\n".join(lines)


def _clustered(formulas: Formulas) -> str:
    """The likelihoods whose clusters are left out, and then those that have the clusters' variance as a term."""
    modelled = {name: keeps_analytic_errors(part) for name, part in formulas.fit.parts.items()}
    if formulas.family.zero_inflated:
        modelled = {"rate": any(modelled.values())}
    left_out = ", ".join(f"{part}_information" for part, has_term in modelled.items() if not has_term)
    kept = ", ".join(f"{part}_information" for part, has_term in modelled.items() if has_term)
    return f"list({left_out}), modelled = list({kept})" if kept else f"list({left_out})"


def _after_lo(formulas: Formulas, options: Uncertainty) -> list[str]:
    parts, rule = formulas.fit.parts, options.variance if options.method == "analytic" else "independent"
    lines = ["# The CV is that of the unscaled index (Lo et al. 1992)."]
    for part in ("rate", "binomial"):
        lines.append(f"from_{part} <- {f'diag(analytic({part}_information, estimate))' if part in parts else '0'}")
    one_mean = formulas.model.averaging != "standard" and not formulas.area
    if one_mean and formulas.family.lognormal and "rate" in parts:
        lines.append("from_rate <- lo_squared_cv(from_rate, rate_information, s2)")
    more = " - from_rate * from_binomial" if rule == "goodman" else ""
    if rule == "correlated" and len(parts) == 2:
        lines += [
            "means <- sapply(c(rate_mean, binomial_mean), function(f) year_values(years, fleet, predictors, f)$values)",
            "r <- if (length(years) > 1 && all(apply(means, 2, sd) > 0)) cor(means)[1, 2] else 0",
        ]
        more = " + 2 * r * sqrt(from_rate * from_binomial)"
    return [*lines, f"cv <- sqrt(from_rate + from_binomial{more})"]
