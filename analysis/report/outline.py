"""A report as it is being written, and the sections that every kind shares."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from analysis.basics.wording import counted, listed
from analysis.exhibits import catalog
from analysis.exhibits.anonymous import anonymous_keys, anonymous_step
from analysis.exhibits.comparison import comparison_entries
from analysis.exhibits.entry import Entry, table
from analysis.exhibits.privacy import Privacy
from analysis.exhibits.withholding import privacy_of
from analysis.pipeline import IndexRun, Run
from analysis.recipe.text import dict_to_toml, to_dict
from analysis.report.document import Block, Bullets, Citation, Heading, Listing, Paragraph, Ref
from analysis.report.literature import LITERATURE
from analysis.report.warnings import safe_warnings
from analysis.system.versions import library_versions


def by_key(entries: Iterable[Entry]) -> dict[str, Entry]:
    return {entry.key: entry for entry in entries}


class Outline:
    def __init__(self, run: Run, privacy: Privacy) -> None:
        self.run, self.privacy = run, privacy
        self.blocks: list[Block] = []
        self._headings: list[Heading] = []
        self._shown: dict[str, bool] = {}
        self._cited: set[str] = set()
        self._left_out: list[str] = []

    def wants(self, section: str) -> bool:
        return section not in self.run.recipe.report.omit

    def heading(self, text: str, level: int = 1, new_page: bool = False) -> None:
        """It is printed only if something follows it."""
        self._headings = [*(h for h in self._headings if h.level < level), Heading(text, level, new_page)]

    def add(self, *blocks: Block) -> None:
        if blocks:
            self.blocks += [*self._headings, *blocks]
            self._headings = []

    def say(self, *pieces: str | Entry | None) -> None:
        """A paragraph. An exhibit is cited at the end of the sentence before it, and follows the paragraph."""
        sentences: list[tuple[str, list[str]]] = []
        exhibits: list[Block] = []
        for piece in filter(None, pieces):
            if isinstance(piece, str):
                sentences.append((piece, []))
                continue
            if piece.key not in self._shown:
                self.run.monitor.report(f"Report: {piece.title}")
                exhibit = piece.make(self.privacy)
                self._shown[piece.key] = exhibit is not None
                exhibits += [exhibit] if exhibit else []
                self._left_out += [piece.title] * (exhibit is None and self.privacy.withholds)
            sentences[-1][1].extend([piece.key] * self._shown[piece.key])
        spans: list[str | Ref] = []
        for text, keys in sentences:
            refs: list[str | Ref] = [span for key in keys for span in (", ", Ref(key))][1:]
            if len(keys) > 2 and len({type(shown) for shown in exhibits if getattr(shown, "key", "") in keys}) == 1:
                refs = [Ref(keys[0]), " to ", Ref(keys[-1])]
            spans += (
                [" " * bool(spans) + text.removesuffix(".") + " (", *refs, ")."] if keys else [" " * bool(spans) + text]
            )
        self.add(*[Paragraph(spans)] * bool(spans), *exhibits)

    def bullets(self, texts: Sequence[str]) -> None:
        self.add(*[Bullets([Paragraph([text]) for text in texts])] * bool(texts))

    def cite(self, *keys: str) -> str:
        self._cited.update(keys)
        return f" ({'; '.join(LITERATURE[key][0] for key in keys)})" if keys else ""

    def own_text(self, title: str, text: str) -> None:
        self.heading(title)
        paragraphs = (" ".join(part.split()) for part in re.split(r"\n\s*\n", self.privacy.scrub_free(text)))
        self.add(*(Paragraph([paragraph]) for paragraph in paragraphs if paragraph))

    def abstract(self, *sentences: str) -> None:
        """The abstract, if wanted, and then the user's background."""
        report = self.run.recipe.report
        if self.wants("abstract"):
            self.heading("Abstract")
            self.say(*sentences, "The data are simulated, and say nothing about any real stock." * report.simulated)
        self.own_text("Background", report.background)

    def files(self, table_key: str) -> str:
        return listed(self._file_name(name) for name in self.run.recipe.tables[table_key].files)

    def _file_name(self, name: str) -> str:
        return self.privacy.scrub_free(PurePath(name.replace("\\", "/")).name)

    def step_texts(self, table_key: str, purpose: str) -> list[str]:
        texts = []
        for place, original in enumerate(self.run.chains[table_key].steps, 1):
            step = anonymous_step(original, self.privacy)
            if step.enabled and step.purpose == purpose:
                texts.append(f"Step {place}. {step.sentence()}. {' '.join(step.note.split())}".strip())
        return texts

    def filters(self, table_key: str, what: str, *more: str | Entry | None) -> None:
        """Each exclusion with its reason, and the table of counts."""
        texts = self.step_texts(table_key, "filter")
        self.say(
            f"The {what} went through {counted(len(texts), 'filter')}, in this order:"
            if texts
            else f"No filter was applied to the {what}."
        )
        self.bullets(texts)
        counts = catalog.filter_entries(self.run, table_key)[0]
        self.say("The rows were counted at each step.", counts, *more)

    def warnings(self) -> None:
        self.heading("Warnings", 2)
        texts = safe_warnings(self.run, self.privacy)
        self.say("The analysis raised these warnings:" if texts else "The analysis raised no warnings.")
        self.bullets(texts)

    def comparison(self, others: Sequence[Run]) -> None:
        if others and self.wants("review"):
            self.heading("Other analyses", 2)
            self.say(
                f"This analysis was compared with {counted(len(others), 'other')}.",
                *comparison_entries([self.run, *others])[:3],
            )

    def ending(self, *appendix: str | Entry) -> None:
        self.own_text("Discussion", self.run.recipe.report.discussion)
        if self.privacy.least:
            self.heading("Confidentiality")
            self.say(
                f"Values that rest on fewer than {self.privacy.least} vessels are withheld, with any "
                "others that a total would "
                "give away: tables mark them with an asterisk, and figures leave a gap." * self.privacy.withholds,
                "In histograms, a thin tail is counted in the end bar." * self.privacy.withholds,
                "Vessels appear under anonymous labels.",
                f"Every result is withheld for {listed(sorted(self.privacy.years), 60)}." * bool(self.privacy.years),
                f"These exhibits are left out whole: {listed(dict.fromkeys(self._left_out))}." * bool(self._left_out),
            )
        if self.wants("literature"):
            self.heading("Literature cited")
            self.add(*map(Citation, sorted(LITERATURE[key][1] for key in self._cited)))
        if self.wants("appendix"):
            self.heading("Appendix", new_page=True)
            self.heading("Sample sizes and coefficients", 2)
            self.say(*appendix)
            self._provenance()

    def _provenance(self) -> None:
        run = self.run
        rows = [
            [self._file_name(name), len(run.source(name).content), run.source(name).checksum]
            for name in run.recipe.files
        ]
        columns = [("File", ""), ("Bytes", ",.0f"), ("SHA-256", "")]
        checksums = Entry(
            "checksums", "Data files", lambda _: table("The data files and their checksums.", columns, rows)
        )
        program, *libraries = (f"{name} {version}" for name, version in library_versions().items())
        self.heading("Data and software", 2)
        self.say(
            *(("Checksums identify the data exactly.", checksums) if rows else ()),
            f"The analysis was run in {program}, with {listed(libraries)}.",
        )
        self.heading("Recipe", 2)
        hidden = " Vessels are renamed in it and earlier series left out, so it needs those put back." * bool(
            self.privacy.least
        )
        self.say(f"Saved as a .toml file beside the data, this text repeats the analysis.{hidden}")
        self.add(Listing(dict_to_toml(self._recipe()).strip()))

    def _recipe(self) -> dict[str, Any]:
        recipe, privacy = self.run.recipe, self.privacy
        data = {
            key: value
            for key, value in to_dict(recipe).items()
            if key not in ("report", "compare", *["earlier"] * bool(privacy.least))
        }
        data |= {"title": privacy.scrub_free(recipe.title)}
        for key, options in recipe.tables.items():
            if options.files:
                data[key]["files"] = [self._file_name(name) for name in options.files]
                data[key] |= {"sheet": privacy.scrub_free(options.sheet)} if isinstance(options.sheet, str) else {}
                data[key] |= (
                    {"missing": [privacy.scrub_free(code) for code in options.missing]} if options.missing else {}
                )
        for key, chain in self.run.chains.items():
            if chain.steps:
                (data if isinstance(self.run, IndexRun) else data[key])["steps"] = [
                    to_dict(anonymous_step(s, privacy)) for s in chain.steps
                ]
        if isinstance(self.run, IndexRun) and (model := self.run.recipe.model).area_weights:
            data["model"]["area_weights"] = anonymous_keys(privacy, model.area or "", model.area_weights)
        return data


def shared_privacy(runs: Sequence[Run]) -> Privacy:
    """For analyses shown side by side: what any of them withholds."""
    each = [privacy_of(run) for run in runs]
    aliases: dict[str, dict[str, str]] = {}
    for privacy in reversed(each):
        for column, levels in privacy.aliases.items():
            aliases[column] = aliases.get(column, {}) | dict(levels)
    names = {name: alias for privacy in reversed(each) for name, alias in privacy.names.items()}
    years = frozenset(year for privacy in each for year in privacy.years)
    return replace(each[0], least=max(privacy.least for privacy in each), aliases=aliases, names=names, years=years)
