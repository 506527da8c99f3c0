"""The works behind the methods. A report lists those that it cites."""

LITERATURE: dict[str, tuple[str, str]] = {
    "akaike": (
        "Akaike 1974",
        "Akaike, H. 1974. A new look at the statistical model identification. "
        "IEEE Transactions on Automatic Control 19: 716–723.",
    ),
    "anderson": (
        "Anderson et al. 2022",
        "Anderson, S. C., E. J. Ward, P. A. English and L. A. K. Barnett. 2022. sdmTMB: an R package for fast, "
        "flexible, and user-friendly generalized linear mixed effects models with spatial and spatiotemporal random "
        "fields. bioRxiv 2022.03.24.485545.",
    ),
    "atkinson": (
        "Atkinson et al. 2026",
        "Atkinson, S., K. Thompson and G. Decossas. 2026. Estimated commercial discards of cobia (Rachycentron "
        "canadum) for the gillnet fishery from 1999–2016 using limited observer data. SEDAR107-DW-03. "
        "SEDAR, North Charleston, SC.",
    ),
    "bentley": (
        "Bentley et al. 2012",
        "Bentley, N., T. H. Kendrick, P. J. Starr and P. A. Breen. 2012. Influence plots and metrics: tools for "
        "better understanding fisheries catch-per-unit-effort standardizations. ICES Journal of Marine Science 69: "
        "84–88.",
    ),
    "brennan": (
        "Brennan 2019",
        "Brennan, K. 2019. Estimates of historic recreational landings of cobia in the Atlantic using the FHWAR "
        "census method. SEDAR58-DW10. SEDAR, North Charleston, SC.",
    ),
    "cochran": ("Cochran 1977", "Cochran, W. G. 1977. Sampling Techniques, 3rd edition. Wiley, New York."),
    "dunn1996": (
        "Dunn and Smyth 1996",
        "Dunn, P. K. and G. K. Smyth. 1996. Randomized quantile residuals. "
        "Journal of Computational and Graphical Statistics 5: 236–244.",
    ),
    "dunn2005": (
        "Dunn and Smyth 2005",
        "Dunn, P. K. and G. K. Smyth. 2005. Series evaluation of Tweedie exponential dispersion model densities. "
        "Statistics and Computing 15: 267–280.",
    ),
    "efron": (
        "Efron and Tibshirani 1993",
        "Efron, B. and R. J. Tibshirani. 1993. An Introduction to the Bootstrap. Chapman and Hall, New York.",
    ),
    "fhwar": (
        "USFWS and U.S. Bureau of the Census 1993",
        "USFWS (U.S. Fish and Wildlife Service) and U.S. Bureau of the Census. 1993. "
        "1991 National Survey of Fishing, Hunting, and Wildlife-Associated Recreation. "
        "U.S. Government Printing Office, Washington, DC.",
    ),
    "francis": (
        "Francis 1999",
        "Francis, R. I. C. C. 1999. The impact of correlations in standardised CPUE indices. "
        "New Zealand Fisheries Assessment Research Document 99/42.",
    ),
    "kleiber": (
        "Kleiber and Zeileis 2016",
        "Kleiber, C. and A. Zeileis. 2016. Visualizing count data regressions using rootograms. "
        "The American Statistician 70: 296–303.",
    ),
    "lambert": (
        "Lambert 1992",
        "Lambert, D. 1992. Zero-inflated Poisson regression, with an application to defects in manufacturing. "
        "Technometrics 34: 1–14.",
    ),
    "lindgren": (
        "Lindgren et al. 2011",
        "Lindgren, F., H. Rue and J. Lindström. 2011. An explicit link between Gaussian fields and Gaussian Markov "
        "random fields: the stochastic partial differential equation approach. Journal of the Royal Statistical "
        "Society B 73: 423–498.",
    ),
    "lo": (
        "Lo et al. 1992",
        "Lo, N. C., L. D. Jacobson and J. L. Squire. 1992. Indices of relative abundance from fish spotter data based "
        "on delta-lognormal models. Canadian Journal of Fisheries and Aquatic Sciences 49: 2515–2526.",
    ),
    "maunder": (
        "Maunder and Punt 2004",
        "Maunder, M. N. and A. E. Punt. 2004. Standardizing catch and effort data: a review of recent approaches. "
        "Fisheries Research 70: 141–159.",
    ),
    "mohn": (
        "Mohn 1999",
        "Mohn, R. 1999. The retrospective problem in sequential population analysis: "
        "an investigation using cod fishery and simulated data. ICES Journal of Marine Science 56: 473–488.",
    ),
    "schwarz": (
        "Schwarz 1978",
        "Schwarz, G. 1978. Estimating the dimension of a model. The Annals of Statistics 6: 461–464.",
    ),
    "stephens": (
        "Stephens and MacCall 2004",
        "Stephens, A. and A. MacCall. 2004. A multispecies approach to subsetting logbook data for purposes of "
        "estimating CPUE. Fisheries Research 70: 299–310.",
    ),
    "thorson2015": (
        "Thorson et al. 2015",
        "Thorson, J. T., A. O. Shelton, E. J. Ward and H. J. Skaug. 2015. Geostatistical delta-generalized linear "
        "mixed models improve precision for estimated abundance indices for West Coast groundfishes. ICES Journal of "
        "Marine Science 72: 1297–1310.",
    ),
    "thorson2016": (
        "Thorson and Kristensen 2016",
        "Thorson, J. T. and K. Kristensen. 2016. Implementing a generic method for bias correction in statistical "
        "models using random effects, with spatial and population dynamics examples. Fisheries Research 175: 66–74.",
    ),
    "wolfinger": (
        "Wolfinger and O'Connell 1993",
        "Wolfinger, R. and M. O'Connell. 1993. Generalized linear mixed models: a pseudo-likelihood approach. "
        "Journal of Statistical Computation and Simulation 48: 233–243.",
    ),
    "wood": (
        "Wood 2017",
        "Wood, S. N. 2017. Generalized Additive Models: An Introduction with R, 2nd edition. "
        "Chapman and Hall/CRC, Boca Raton, FL.",
    ),
    "zeileis": (
        "Zeileis et al. 2008",
        "Zeileis, A., C. Kleiber and S. Jackman. 2008. Regression models for count data in R. "
        "Journal of Statistical Software 27(8): 1–25.",
    ),
}
