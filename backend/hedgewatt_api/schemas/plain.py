"""Turns away unknown fields, and values that no database or solver can take, before all other checks."""

import difflib
import math
import re
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from hedgewatt.errors import InputError

Path = tuple[str | int, ...]

_MAX_DEPTH = 6
_MAX_CHARACTERS = 10_000
_MAX_MAGNITUDE = 1e18
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")


class Fields(BaseModel):
    """A misspelt field is refused: ignoring it would put a default into somebody's bid."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _check(cls, value: Any) -> Any:
        _check_plain(value, ())
        for name in value if isinstance(value, dict) else ():
            if name not in cls.model_fields:
                close = difflib.get_close_matches(name[:80], cls.model_fields, n=1)
                hint = f"Did you mean {close[0]}? Else use" if close else "Use"
                raise field_error(
                    (name,), f"is not a field of this request. {hint} {', '.join(cls.model_fields)}."
                )
        return value


class Body(Fields):
    """JSON has types, so none is guessed: "0.9" is not a number."""

    model_config = ConfigDict(strict=True)


def _check_plain(value: Any, path: Path) -> None:
    if len(path) > _MAX_DEPTH:
        raise field_error(path, "is nested too deeply. Send a plain value.")
    if isinstance(value, dict):
        for key, item in value.items():
            _check_plain(key, path)
            _check_plain(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check_plain(item, (*path, index))
    elif isinstance(value, str) and _NOT_TEXT.search(value):
        raise field_error(path, "holds a NUL or half a surrogate pair. Remove it, and send UTF-8 text.")
    elif isinstance(value, str) and len(value) > _MAX_CHARACTERS:
        raise field_error(path, f"is too long. Keep it under {_MAX_CHARACTERS:,} characters.")
    elif isinstance(value, float) and math.isnan(value):
        raise field_error(path, "is NaN. Give a number, or leave it out.")
    elif isinstance(value, int | float) and abs(value) > _MAX_MAGNITUDE:
        raise field_error(path, f"is too large. Give a number below {_MAX_MAGNITUDE:g}, or leave it out.")


def field_error(path: Path, problem: str) -> InputError:
    """An error about the field at `path`. A cell of the units table is named by its row and column."""
    match path:
        case ("units", int(index), str(column), *_):
            place = f"In row {index + 1} of the units, {column[:80]}"
            return InputError(f"{place} {problem}", table="units", row=index + 1, column=column[:80])
        case ("units", int(index)):
            return InputError(f"Row {index + 1} of the units {problem}", table="units", row=index + 1)
        case ("request" | "file", str(name), *_) | (str(name), *_):
            return InputError(f"{name[:80]} {problem}", setting=name[:80])
    return InputError(f"The request's body {problem}")
