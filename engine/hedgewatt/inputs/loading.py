"""Inputs by path, or by a bundled name."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

from hedgewatt.errors import InputError
from hedgewatt.inputs.bundled import BUNDLED, bundled_case, bundled_prices
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.cases import CaseOptions, read_case
from hedgewatt.inputs.dated.measures import typed_price
from hedgewatt.inputs.dated.overlay import with_dated
from hedgewatt.inputs.dated.reader import read_dated
from hedgewatt.inputs.dated.recognise import Kind
from hedgewatt.inputs.dated.types import DatedInputs
from hedgewatt.inputs.drivers import Drivers, read_drivers
from hedgewatt.inputs.prices import PriceHistory, Prices, ReadOptions, read_prices
from hedgewatt.inputs.source import read_sources
from hedgewatt.options import wrong_value

Paths = str | Path | Sequence[str | Path]
Dated = Paths | DatedInputs
Fuel = Dated | Mapping[str, float | Dated]


def load_case(source: str | Path, **options: Any) -> Case:
    """A bundled case by its name, or a folder, zip, workbook, table or published fleet.

    The options are `map`, such as `{"Pmax": "p_max_mw"}`, and `committable`.
    """
    chosen = CaseOptions.from_json(options)
    if _is_bundled(source):
        return bundled_case(str(source), chosen)
    if not Path(source).exists():
        raise InputError(
            f"There is no case at {source}. Give a path, or one of the bundled cases: {', '.join(BUNDLED)}.",
            file=str(source),
        )
    return read_case(read_sources([source]), Path(source).resolve().stem, chosen)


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


def load_dated(kind: Kind, *sources: str | Path, **options: Any) -> DatedInputs:
    """Files of "fuels", "availability" or "contracts". Options settle what is ambiguous, as for prices."""
    if kind not in get_args(Kind):
        raise wrong_value("kind", kind, "one of " + ", ".join(get_args(Kind)))
    return read_dated(kind, read_sources(sources), ReadOptions(**options))


def load_drivers(*sources: str | Path, **options: Any) -> Drivers:
    """Files of load, wind or other series that help to forecast prices."""
    return read_drivers(read_sources(sources), ReadOptions(**options))


def drivers_for(prices: Prices, drivers: Paths | Drivers | None, **options: Any) -> Drivers | None:
    if drivers is None or isinstance(drivers, Drivers):
        return drivers
    return load_drivers(*_paths("drivers", drivers), **_on_clock_of(prices, options))


def case_for(
    prices: Prices,
    case: Case,
    fuel: Fuel | None,
    availability: Dated | None,
    contracts: Dated | None,
    **options: Any,
) -> Case:
    """The case with the user's dated inputs laid over its own."""

    def loaded(kind: Kind, setting: str, given: Dated) -> DatedInputs:
        if isinstance(given, DatedInputs):
            return given
        return load_dated(kind, *_paths(setting, given), **_on_clock_of(prices, options))

    by_fuel: Mapping[str, Any] = fuel if isinstance(fuel, Mapping) else {} if fuel is None else {"": fuel}
    if not all(isinstance(name, str) for name in by_fuel):
        raise wrong_value("fuel", fuel, 'prices by name, such as {"gas": 3.2}')
    return with_dated(
        case,
        {name: loaded("fuels", "fuel", x) if _names_files(x) else x for name, x in by_fuel.items()},
        None if availability is None else loaded("availability", "availability", availability),
        None if contracts is None else loaded("contracts", "contracts", contracts),
    )


def _on_clock_of(prices: Prices, options: Mapping[str, Any]) -> dict[str, Any]:
    zone = prices.timezone if isinstance(prices, PriceHistory) else None
    return {**options, "timezone": options.get("timezone") or zone}


def _names_files(given: object) -> bool:
    if isinstance(given, str):  # text that is neither a price nor like a path is refused as a price
        return (
            bool(given)
            and not typed_price(given)
            and (Path(given).suffix[1:].isalpha() or Path(given).exists())
        )
    return isinstance(given, Path | list | tuple)


def _paths(setting: str, given: Any) -> list[str | Path]:
    paths = list(given) if isinstance(given, list | tuple) else [given]
    if not paths or not all(isinstance(path, str | Path) and path != "" for path in paths):
        raise wrong_value(setting, given, "a path, or a list of paths")
    return paths


def _is_bundled(source: str | Path) -> bool:
    # What is on the disk wins: a user's own folder must never be taken for the example of the same name.
    return isinstance(source, str) and source in BUNDLED and not Path(source).exists()
