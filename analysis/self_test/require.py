"""How a check fails."""


def require(holds: object, otherwise: str) -> None:
    """As assert, which a frozen or optimized program may leave out."""
    if not holds:
        raise AssertionError(otherwise)
