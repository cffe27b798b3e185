"""Help with a misspelt name."""

from collections.abc import Iterable
from difflib import get_close_matches


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the nearest known word as a question, or else all of them."""
    choices = list(known)
    near = get_close_matches(str(word), choices, n=1)
    return f"did you mean {near[0]}?" if near else f"choose from {', '.join(choices)}"
