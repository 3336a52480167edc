"""The one exception that means "the input is at fault"."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage. The message gives the file, the place, the cause and the cure.

    It is a `ValueError`. The commands print it as one line, and exit with status 2.
    """


def nearest_hint(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them."""
    choices = {choice.lower(): choice for choice in known}
    close = get_close_matches(word.lower(), choices, n=1)
    if close:
        return f"Did you mean '{choices[close[0]]}'?"
    return f"Choose from: {abridged(choices.values())}."


def abridged(words: Iterable[str], most: int = 20) -> str:
    """The words with commas between, cut short where there are many."""
    listed = list(words)
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return (", ".join(listed[:most]) or "(none)") + rest
