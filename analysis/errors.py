"""What can go wrong, in words that an analyst can act on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Remedy:
    """A change to the recipe that would mend a problem. The window shows it as a button."""

    label: str
    action: str  # a key of analysis.recipe.remedies.ACTIONS
    subject: tuple[str, ...] = ()


@dataclass(frozen=True)
class Notice:
    """A warning: the work went on, and the user should know how."""

    text: str
    remedies: tuple[Remedy, ...] = ()


class InputError(Exception):
    """A problem with a file or a choice. The message names the cause and the remedy, and is shown as it is."""

    def __init__(self, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.remedies = remedies


class NotConvergedError(InputError):
    """The fit did not reach a maximum, so there is no number to trust."""


class CancelledError(Exception):
    """The user stopped the work, or newer work replaced it."""
