"""Text from outside, made fit for both databases. PostgreSQL takes no NUL, and neither takes a surrogate."""

import unicodedata

from hedgewatt.errors import InputError

_LONGEST_NAME = 200


def storable(text: str) -> str:
    """For look-ups and file names: a character that cannot be stored becomes a question mark."""
    return text.replace("\0", "?").encode(errors="replace").decode()


def checked_name(text: str) -> str:
    name = text.strip()
    if not 0 < len(name) <= _LONGEST_NAME or any(unicodedata.category(sign) in ("Cc", "Cs") for sign in name):
        raise InputError(
            f"A name must have 1 to {_LONGEST_NAME} characters, on one line and without control characters.",
            setting="name",
        )
    return name


def fitted_name(text: str) -> str:
    """For a name taken from a file, which the user did not type and can change afterwards."""
    return printable(text)[:_LONGEST_NAME]


def printable(text: str) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())
