"""What can go wrong. Every message is written for the user: it names the cause and the cure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hedgewatt.aliases import Json


class HedgewattError(Exception):
    """Base of every error that Hedgewatt raises on purpose."""

    code = "error"

    def to_json(self) -> Json:
        return {"code": self.code, "message": str(self)}


class InputError(HedgewattError):
    """A file or a setting is wrong. `place` says where: any of file, table, row, column, setting."""

    code = "input"

    def __init__(self, message: str, **place: str | int | None) -> None:
        super().__init__(message)
        self.place = {key: value for key, value in place.items() if value is not None}

    def to_json(self) -> Json:
        return super().to_json() | {"place": self.place}


class LimitError(InputError):
    """The input is larger than a stated limit."""

    code = "limit"


@dataclass(frozen=True)
class Preview:
    """A few rows of text that show what one answer to a question would give."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]

    def to_json(self) -> Json:
        return {"columns": list(self.columns), "rows": [list(row) for row in self.rows]}


class AmbiguityError(InputError):
    """A file can be read in several ways. Setting `option` to one of `choices` settles it.

    `previews` holds a small table for each choice that one helps to judge.
    """

    code = "ambiguous"

    def __init__(
        self,
        message: str,
        option: str = "",
        choices: Sequence[str] = (),
        previews: Mapping[str, Preview] | None = None,
        **place: str | int | None,
    ) -> None:
        super().__init__(message, **place)
        self.option = option
        self.choices = tuple(choices)
        self.previews = dict(previews or {})

    def to_json(self) -> Json:
        previews = {choice: preview.to_json() for choice, preview in self.previews.items()}
        return super().to_json() | {
            "option": self.option,
            "choices": list(self.choices),
            "previews": previews,
        }


class InfeasibleError(InputError):
    """No schedule obeys every limit of the case."""

    code = "infeasible"


class SolverError(HedgewattError):
    """The solver failed, or its schedule did not pass the checker."""

    code = "solver"
