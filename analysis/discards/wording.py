"""Where each stratum's rate came from, in words: for the table of strata, the warnings and the report."""

from collections.abc import Sequence

from analysis.basics.wording import levels_of, listed
from analysis.discards.options import Estimate
from analysis.discards.strata import Stratum
from analysis.errors import Notice, Remedy

_MOST_NAMED = 4  # strata in one warning; the table has them all


def source_of(stratum: Stratum, strata: Sequence[Stratum], by: Sequence[str]) -> str:
    """Such as “the same gear in 2016 and 2018”. `by` are the strata's columns, without the year."""
    if not stratum.borrows:
        return {"own": "its own trips", "known": "the analyst", "none": "nowhere"}[stratum.source]
    donors = [strata[place] for place in stratum.donors]
    years = [year for year in dict.fromkeys(donor.year for donor in donors) if year]
    when = listed(years) if len(years) <= 3 else f"{years[0]} to {years[-1]}"
    if not by:
        return when
    parts = []
    if stratum.shared_columns:
        parts.append(f"the same {listed(stratum.shared_columns)}")
    for place, column in enumerate(by):
        if column not in stratum.shared_columns:
            parts.append(levels_of(column, sorted({donor.levels[place] for donor in donors}), 4))
    what = ", ".join(parts)
    return f"{what} in {when}" if when else what


def method_sentences(options: Estimate, yearly: bool, by: Sequence[str]) -> list[str]:
    """For the report's methods, if there are strata."""
    if options.unobserved == "flag":
        return [
            "The discards of strata were added, and so were their variances.",
            "A year was left without an estimate if any of its strata had effort but no observer trips.",
        ]
    sources = []
    if yearly:
        same = f"the same {listed(by)} in " if by else ""
        sources.append(f"{same}the nearest years that together held {options.borrow_trips} observer trips")
    if by:
        others = "the observed strata most like it"
        sources.append(f"from {others} only if it was never observed" if yearly else others)
    return [
        f"A stratum with effort but no observer trips took its rate from {', and '.join(sources)}.",
        "The error of a borrowed rate includes the spread between the rates of the strata that lent it.",
        "The discards of strata were added, and so were their variances, "
        "with allowance for strata that rest on the same observer trips.",
    ]


def strata_notices(strata: Sequence[Stratum], by: Sequence[str]) -> list[Notice]:
    """What thin observer coverage has done to the strata that have effort."""
    fished = [stratum for stratum in strata if stratum.logbook_trips]
    notices = []

    def names(chosen: Sequence[Stratum]) -> str:
        return _parted([stratum.name for stratum in chosen])

    def loans(chosen: Sequence[Stratum]) -> str:
        return _parted([f"for {stratum.name}, from {source_of(stratum, strata, by)}" for stratum in chosen])

    if blank := [stratum for stratum in fished if stratum.source == "none"]:
        borrow = Remedy("Borrow from like strata", "set", ("estimate.unobserved", '"pool"'))
        text = f"A year is left blank where there is effort but no observer trip: {names(blank)}."
        notices.append(Notice(text, (borrow,)))
    if like := [stratum for stratum in fished if stratum.source in ("nearest_years", "all_years")]:
        notices.append(Notice(f"Where there were no observer trips, the rate was borrowed: {loans(like)}."))
    if unlike := [stratum for stratum in fished if stratum.source == "other_strata"]:
        notices.append(
            Notice(
                f"For effort of a kind that observers never saw, the rate was borrowed: {loans(unlike)}. "
                "Those rates may be far off. Merge such a level with one known to be like it, or filter it out."
            )
        )
    if assumed := [stratum for stratum in fished if stratum.spread_assumed]:
        notices.append(
            Notice(
                "Where the observer trips cannot show how far a borrowed rate may be off, the spread in its error is "
                f"assumed to be as large as the rate: {names(assumed)}."
            )
        )
    if single := [stratum for stratum in fished if stratum.donor_trips == 1 and len(stratum.sd_donors) > 1]:
        notices.append(
            Notice(f"Where a rate rests on a single observer trip, like strata give its SD: {names(single)}.")
        )
    return notices


def _parted(phrases: list[str]) -> str:
    """By semicolons, since each has commas of its own."""
    if len(phrases) > _MOST_NAMED:
        phrases = [*phrases[:_MOST_NAMED], f"and {len(phrases) - _MOST_NAMED:,} more, which the table of strata lists"]
    return "; ".join(phrases)
