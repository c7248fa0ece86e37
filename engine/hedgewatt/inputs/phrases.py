"""Lists and counts for messages."""

from collections.abc import Iterable


def some(items: Iterable[object], most: int = 5) -> str:
    """A list for a sentence: the first few items, and how many more there are."""
    names = [str(item) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if names[most:] else "")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
