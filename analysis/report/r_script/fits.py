"""The R that fits each part, and makes from it `predictors` and an information for each likelihood."""

from analysis.models.sample import LOG_EFFORT
from analysis.models.screening import softened_response
from analysis.models.spec import PartName
from analysis.report.r_script.families import COUNTS
from analysis.report.r_script.formulas import Formulas
from analysis.report.r_script.part_terms import PartTerms
from analysis.report.r_script.text import strings

_TIGHT = "epsilon = 1e-12, maxit = 100"
_LMER = 'control = lme4::lmerControl("bobyqa", check.nobs.vs.nlev = "ignore", check.nobs.vs.nRE = "ignore")'
_GLMER = 'control = lme4::glmerControl("bobyqa", tolPwrss = 1e-11, optCtrl = list(maxfun = 1e5))'
_OFFSET = " + offset(log_effort)"


def fitting(formulas: Formulas) -> list[str]:
    """Sections of the script. They leave `rate_information`, `binomial_information` or both."""
    family, parts = formulas.family, formulas.fit.parts
    sections = ["predictors <- list()"]
    if family.zero_inflated:
        return [*sections, _zero_inflated(formulas)]
    if "rate" in parts:
        sections.append(_positive_rates(formulas) if family.delta else _counts(formulas))
    if "binomial" in parts:
        sections.append(_presence(formulas))
    return sections


def _predictor(formulas: Formulas, part: PartName, terms: PartTerms) -> str:
    inflation = part == "binomial" and formulas.family.zero_inflated
    arguments = ["rate_fit" if inflation else f"{part}_fit", f"{part}_terms", formulas.rows(part), "trips"]
    if inflation:
        arguments.append('"zi"')
    if noise := formulas.noise(part):
        arguments.append(f"noise = {strings(noise)}")
    if terms.as_random:
        arguments.append(f"smooths = {part}_smooths")
    return f"predictors${part} <- predictor({', '.join(arguments)})"


def _lines(*lines: str) -> str:
    return "\n".join(filter(None, lines))


def _counts(formulas: Formulas) -> str:
    name = formulas.model.family
    distribution, terms = COUNTS[name], PartTerms(formulas, "rate", COUNTS[name].gam_family)
    rows = "droplevels(trips[trips$catch > 0, ])"
    if name != "hurdle":
        rows = f"with_catch(trips, {formulas.factors('rate')})"
    if terms.smooths:
        call = terms.call("catch", _OFFSET, distribution.glmm_family)
    elif name == "poisson" and not formulas.random("rate"):
        call = f"glm(catch ~ {formulas.fixed('rate')}{_OFFSET}, poisson, rate_rows, {_TIGHT})"
    else:
        formula = f"catch ~ {formulas.fixed('rate')}{formulas.random('rate')}{_OFFSET}"
        call = f"glmmTMB::glmmTMB({formula}, rate_rows, {distribution.glmm_family})"
    same_likelihood = name != "hurdle" and not terms.smooths
    return _lines(
        f"rate_rows <- {rows}",
        terms.setup(),
        f"rate_fit <- checked({call})",
        f"same_maximum(rate_fit, {formulas.fit.loglik:.4f})" if same_likelihood else "",
        _predictor(formulas, "rate", terms),
        _count_information(formulas, distribution.log_density, ["rate"], terms.has_effects),
    )


def _count_information(formulas: Formulas, log_density: str, parts: list[str], latent: bool) -> str:
    shapes = COUNTS[formulas.model.family].shapes
    lines = [f"predictors${name} <- shape({value})" for name, value in shapes.items()]
    free = ""
    if latent and shapes:
        lines.append("# The errors take the shapes as known, as they do the variances.")
        free = f", free = {strings(parts)}"
    return _lines(
        *lines,
        f"log_density <- function(eta, d) {{\n  mu <- exp(eta$rate) * d$effort\n  {log_density}\n}}",
        f"rate_information <- information(rate_rows, predictors, log_density{free})",
    )


def _zero_inflated(formulas: Formulas) -> str:
    distribution = COUNTS[formulas.model.family]
    rate, zeros = PartTerms(formulas, "rate"), PartTerms(formulas, "binomial")
    latent = rate.has_effects or zeros.has_effects
    if latent:
        maps = ", ".join(filter(None, [rate.variance_map("theta"), zeros.variance_map("thetazi")]))
        search = f"""from <- function(logit) {{
  glmmTMB::glmmTMB({rate.glmm_formula("catch", _OFFSET)}, rate_rows, {distribution.glmm_family},
    ziformula = {zeros.glmm_formula("")}, start = list(betazi = logit * ones){f", map = list({maps})" if maps else ""})
}}
# The likelihood can have several maxima: start from two levels of excess zeros.
rate_fit <- checked(from(0), from(-2))"""
    else:
        formula = f"catch ~ {formulas.fixed('rate')}{_OFFSET}"
        search = f"""from <- function(start) {{
  pscl::zeroinfl({formula} | {formulas.fixed("binomial")},
    rate_rows, dist = "{"negbin" if distribution.shapes else "poisson"}", start = start, reltol = 1e-14)
}}
# The likelihood can have several maxima: start as pscl does, then from two levels of excess zeros.
counts <- coef(glm({formula}, poisson, rate_rows))
at_level <- function(logit) from(list(count = counts, zero = logit * ones, theta = 1))
rate_fit <- checked(from(NULL), at_level(0), at_level(-2))"""
    log_density = f"""counted <- plogis(-eta$binomial, log.p = TRUE) + {distribution.log_density}
  ifelse(d$catch > 0, counted, log(plogis(eta$binomial) + exp(counted)))"""
    return _lines(
        f"rate_rows <- with_catch(trips, {formulas.factors('rate', 'binomial')})",
        rate.setup(),
        zeros.setup(),
        "ones <- qr.solve(model.matrix(binomial_terms, rate_rows), rep(1, nrow(rate_rows)))",
        search,
        "" if rate.smooths or zeros.smooths else f"same_maximum(rate_fit, {formulas.fit.loglik:.4f})",
        _predictor(formulas, "rate", rate),
        _predictor(formulas, "binomial", zeros),
        _count_information(formulas, log_density, ["rate", "binomial"], latent),
    )


def _positive_rates(formulas: Formulas) -> str:
    lognormal, random = formulas.family.lognormal, formulas.random("rate")
    response = "log(catch / effort)" if lognormal else "catch / effort"
    distribution = "gaussian" if lognormal else 'Gamma("log")'
    terms = PartTerms(formulas, "rate", distribution, restricted=lognormal)
    formula, curvature = f"{response} ~ {formulas.fixed('rate')}{random}", ""
    dispersion = "dispersion_of(rate_fit)"
    if terms.smooths:
        call = terms.call(response, "", distribution)
    elif lognormal:
        call = f"lme4::lmer({formula}, rate_rows,\n  {_LMER})" if random else f"lm({formula}, rate_rows)"
    elif random:
        call = f"glmmTMB::glmmTMB({formula}, rate_rows, {distribution})"
    else:  # glm's own iterations can circle the maximum for ever when catches are very skewed
        call = f"gamma_glm({formula}, rate_rows)"
        dispersion, curvature = "summary(rate_fit)$dispersion", ", curvature = 1 / s2"
    log_density = "dgamma(d$catch / d$effort, 1 / s2, scale = s2 * exp(eta$rate), log = TRUE)"
    if lognormal:
        log_density = "dnorm(log(d$catch / d$effort), eta$rate, sqrt(s2), log = TRUE)"
    if not formulas.fit.parts["rate"].residual:
        call = f"lm(log(catch / effort) ~ {formulas.fixed('rate')}, rate_rows)"
        dispersion = "1e-14  # the terms fit every catch rate exactly"
    return _lines(
        "# Rate part, on positive trips.",
        "rate_rows <- droplevels(trips[trips$catch > 0, ])",
        terms.setup(),
        f"rate_fit <- checked({call})",
        f"s2 <- {dispersion}",
        _predictor(formulas, "rate", terms),
        f"log_density <- function(eta, d) {log_density}",
        f"rate_information <- information(rate_rows, predictors, log_density{curvature})",
    )


def _presence(formulas: Formulas) -> str:
    part, random = formulas.fit.parts["binomial"], formulas.random("binomial")
    terms, offset = (
        PartTerms(formulas, "binomial", "binomial", by_gam=_by_pseudo_likelihood(formulas)),
        _OFFSET if part.effort_offset else "",
    )
    formula = f"{formulas.fixed('binomial')}{random}{offset}"
    softened = bool(softened_response(part.sample, formulas.model.binomial)[1])
    scale = ""
    if _by_pseudo_likelihood(formulas):
        fit, scale = _pseudo_likelihood(formulas, terms, offset), " / overdispersion"
    else:
        if terms.smooths:
            call = terms.call("cbind(y, 1 - y)", offset, "binomial")
        elif not random or formulas.model.binomial_fit == "pseudo_likelihood":
            call = f"glm(y ~ {formulas.fixed('binomial')}{offset}, binomial, binomial_rows, {_TIGHT})"
        elif softened:  # glmer would round the response
            call = f"glmmTMB::glmmTMB(cbind(y, 1 - y) ~ {formula}, binomial_rows, binomial)"
        else:
            call = f"lme4::glmer(y ~ {formula}, binomial_rows, binomial,\n  {_GLMER})"
        fit = f"binomial_fit <- checked({call})"
        if softened:
            fit = f"binomial_fit <- suppressWarnings(checked({call}))  # y is not whole"
    logit = "eta$binomial + d$log_effort" if offset else "eta$binomial"
    return _lines(
        presence_rows(formulas, softened),
        terms.setup(),
        fit,
        _predictor(formulas, "binomial", terms),
        f"log_density <- function(eta, d) {{\n  logit <- {logit}\n"
        f"  (d$y * logit + plogis(-logit, log.p = TRUE)){scale}\n}}",
        'binomial_information <- information(binomial_rows, predictors["binomial"], log_density)',
    )


def presence_rows(formulas: Formulas, softened: bool) -> str:
    """Makes `binomial_rows`, with the response y."""
    sample, terms = formulas.sample, formulas.model.binomial
    lines = ["# Binomial part.", f"binomial_rows <- with_catch(trips, {formulas.factors('binomial')})"]
    if formulas.fit.certain is not None and formulas.fit.certain.any():
        lines += [
            "# A year in which every trip is positive leaves it, and has a proportion of 1.",
            "with_zeros <- binomial_rows$year[binomial_rows$positive == 0]",
            "binomial_rows <- droplevels(binomial_rows[binomial_rows$year %in% with_zeros, ])",
        ]
    response = "binomial_rows$positive"
    if softened:
        groups = [(name,) for name in sample.factor_names(terms)] + [sample.factor_names([term]) for term in terms]
        listing = ", ".join(strings(formulas.names[n] for n in group) for group in dict.fromkeys(groups) if group)
        response = f"softened(binomial_rows, list({listing}))"
    return _lines(*lines, f"binomial_rows$y <- {response}")


def _by_pseudo_likelihood(formulas: Formulas) -> bool:
    """With no more strata than coefficients there is no overdispersion to estimate, and it is the plain fit."""
    part, model = formulas.fit.parts["binomial"], formulas.model
    if model.binomial_fit != "pseudo_likelihood":
        return False
    terms = [
        term for term in (*model.binomial, *model.binomial_random) if not (part.effort_offset and term == LOG_EFFORT)
    ]
    return part.sample.crossing(terms)[1] > part.design.width


def _pseudo_likelihood(formulas: Formulas, terms: PartTerms, offset: str) -> str:
    fixed, random = formulas.fixed("binomial"), formulas.random("binomial")
    columns = formulas.sample.columns([*formulas.model.binomial, *formulas.model.binomial_random])
    by = strings(formulas.names[name] for name in columns)
    text = f"""# Pseudo-likelihood, on trips summed into strata.
strata <- strata_of(binomial_rows, {by})
binomial_fit <- checked(glm(y ~ {fixed}{offset}, quasibinomial, strata, n, {_TIGHT}))"""
    if not terms.has_effects:
        return f"{text}\noverdispersion <- summary(binomial_fit)$dispersion"
    call = f"lme4::lmer(z ~ {fixed}{random}{offset}, strata, weights = w,\n    {_LMER})"
    if terms.smooths:
        call = terms.gam_call("z", offset, "gaussian", "strata, weights = w", "REML")
    return f"""{text}
eta <- predict(binomial_fit)
for (turn in 1:200) {{
  strata$z <- eta + (strata$y - plogis(eta)) / dlogis(eta)
  strata$w <- strata$n * dlogis(eta)
  binomial_fit <- checked({call})
  change <- max(abs(fitted(binomial_fit) - eta))
  if (change < 1e-6) break
  eta <- fitted(binomial_fit)
}}
if (change > 1e-3) void("R's pseudo-likelihood did not settle")
overdispersion <- dispersion_of(binomial_fit)"""
