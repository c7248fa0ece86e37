"""Cases and prices by path, or by a bundled name."""

from pathlib import Path
from typing import Any

from hedgewatt.errors import InputError
from hedgewatt.inputs.bundled import BUNDLED, bundled_case, bundled_prices
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.cases import read_case
from hedgewatt.inputs.prices import PriceHistory, Prices, ReadOptions, read_prices
from hedgewatt.inputs.source import read_sources


def load_case(source: str | Path) -> Case:
    """A bundled case by its name, or a folder, zip, workbook, table or MATPOWER file."""
    if _is_bundled(source):
        return bundled_case(str(source))
    if not Path(source).exists():
        raise InputError(
            f"There is no case at {source}. Give a path, or one of the bundled cases: {', '.join(BUNDLED)}.",
            file=str(source),
        )
    return read_case(read_sources([source]), Path(source).resolve().stem)


def load_prices(*sources: str | Path, **options: Any) -> Prices:
    """Price files and folders, or a bundled case's synthetic prices. Options settle what is ambiguous."""
    if len(sources) == 1 and _is_bundled(sources[0]):
        return bundled_prices(str(sources[0]))
    return read_prices(read_sources(sources), ReadOptions(**options))


def own_prices(case_source: str | Path) -> Prices:
    if not _is_bundled(case_source):
        raise InputError(f"The case {case_source} has no prices of its own. Name the price files after it.")
    return bundled_prices(str(case_source))


def load_forecast(*sources: str | Path, **options: Any) -> PriceHistory:
    forecast = load_prices(*sources, **options)
    if not isinstance(forecast, PriceHistory):
        raise InputError(
            f"The forecast {sources[0]} is a scenario table, but a forecast needs dates. "
            "Give it a timestamp column.",
            file=str(sources[0]),
        )
    return forecast


def _is_bundled(source: str | Path) -> bool:
    # What is on the disk wins: a user's own folder must never be taken for the example of the same name.
    return isinstance(source, str) and source in BUNDLED and not Path(source).exists()
