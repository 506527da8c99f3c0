"""How a command ends."""

import sys
from collections.abc import Callable

from analysis.errors import InputError, NotConvergedError


def exit_status(work: Callable[[], object]) -> int:
    """0; 2 for a problem with the input; 3 for a fit that did not converge. A problem gets one plain message."""
    try:
        work()
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 3 if isinstance(error, NotConvergedError) else 2
    except MemoryError:
        print("Error: there is not enough memory. Close other programs, or use fewer rows or levels.", file=sys.stderr)
        return 2
    return 0
