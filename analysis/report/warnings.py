"""An analysis's warnings, made fit to print: as the analyst sees them, they may quote rows and small counts."""

import re
from dataclasses import replace

from analysis.basics.wording import counted
from analysis.exhibits.privacy import Privacy
from analysis.pipeline import IndexRun, Run
from analysis.readers.table import folded
from analysis.trips.variable import level_key

_COUNT = re.compile(r"(?<![\w.“])\d[\d,]*(?=(?: \w+)? (?:trips?|rows?)\b| with [a“])")


def safe_warnings(run: Run, privacy: Privacy) -> list[str]:
    texts = [notice.text for notice in run.notices()]
    if not privacy.least:
        return texts
    reading: set[str] = set()
    for chain in (chain for chain in run.chains.values() if chain.options.files):
        reading |= {
            notice.text for notice in (*chain.start().notices, *chain.start().notices_for(chain.start().variables))
        }
    privacy = _with_thin_levels(run, privacy)
    safe = [_veiled(privacy.scrub(text), privacy) for text in texts if text not in reading]
    if left := len(texts) - len(safe):
        safe.append(
            f"There {'was' if left == 1 else 'were'} {counted(left, 'note')} on reading the files, left out here "
            "since such notes quote single rows."
        )
    return safe


def _with_thin_levels(run: Run, privacy: Privacy) -> Privacy:
    """To say that a level caught nothing gives its catch away, so a level of few vessels goes unnamed."""
    if not (isinstance(run, IndexRun) and privacy.withholds):
        return privacy
    trips, aliases = run.modelled()[0], dict(privacy.aliases)
    for name, factor in run.sample().factors.items():
        few = privacy.few_catching(trips, factor.codes, len(factor))
        if few.any():
            everything = {
                level_key(label): label for label in trips.variable(name).factor.labels if not privacy.identifies(name)
            }
            unnamed = {level_key(label): "withheld" for label in factor.named(few)}
            aliases[folded(name)] = everything | dict(aliases.get(folded(name), {})) | unnamed
    return replace(privacy, aliases=aliases)


def _veiled(text: str, privacy: Privacy) -> str:
    if not privacy.withholds:
        return text
    text = re.sub(r"\b\d+\b", lambda found: "a withheld year" if found[0] in privacy.years else found[0], text)
    text = re.sub(r"\bsome((?: \w+)? (?:trip|row))\b", r"some\1s", _COUNT.sub("some", text))
    return text[0].upper() + text[1:]
