"""All that a page is handed."""

from dataclasses import dataclass

from gui.document import Document
from gui.jobs import Jobs
from gui.runner import Runner
from gui.tables import Tables


@dataclass(frozen=True)
class Context:
    document: Document  # the recipe, and the door for every edit
    jobs: Jobs
    runner: Runner  # how far each stage has been worked out
    tables: Tables  # the columns that the forms offer
