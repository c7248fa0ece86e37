"""Flags that several commands share.

A flag group is a dataclass whose fields are Typer options. `@flag_groups` spreads a command's
dataclass parameters into flags, and gathers them again for the call.
"""

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass
from typing import Annotated, Any, get_args

import typer

from hedgewatt.errors import InputError
from hedgewatt.settings import Calibration, Method, Settings

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    declared = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: item.annotation for name, item in declared.items() if is_dataclass(item.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    # Groups that have a field of the same name share its flag.
    flat = {
        item.name: item.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in declared.items()
        for item in (members[name].values() if name in groups else [parameter])
    }

    @functools.wraps(command)
    def gathered(**values: Any) -> None:
        built = {name: groups[name](**{key: values[key] for key in members[name]}) for name in groups}
        command(**{name: built[name] if name in groups else values[name] for name in declared})

    gathered.__signature__ = inspect.Signature(list(flat.values()))  # type: ignore[attr-defined]
    gathered.__annotations__ = {name: item.annotation for name, item in flat.items()}
    return gathered


def _risk(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Risk")


def _model(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Model")


def _samples(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Samples")


@dataclass(frozen=True)
class SettingsFlags:
    beta: Annotated[float, _risk("CVaR level: the tail is the worst 1 - beta of days.")] = Settings.beta
    delta: Annotated[float, _risk("Chance that the ambiguity set misses the truth.")] = Settings.delta
    risk_weight: Annotated[float, _risk("0: expected profit; 1: worst-case CVaR.")] = Settings.risk_weight
    calibration: Annotated[str | None, _risk(", ".join(get_args(Calibration)) + ".")] = None
    gamma1: Annotated[float | None, _risk("Bound on the mean's error; implies manual.")] = None
    gamma2: Annotated[float | None, _risk("Bound on the second moment; implies manual.")] = None
    assumed_samples: Annotated[int | None, _risk("Sample count that delage-ye pretends to have.")] = None
    method: Annotated[str, _model(", ".join(get_args(Method)) + ".")] = Settings.method
    parts: Annotated[int | None, _model("Blocks for app1 and sdp; areas for app2.")] = None
    segments: Annotated[int, _model("Tangents that replace a quadratic cost; 0: exact.")] = Settings.segments
    time_limit: Annotated[float, _model("Seconds that a solve may take.")] = Settings.time_limit_s
    commitment_gap: Annotated[float, _model("Gap that ends an on/off search.")] = Settings.commitment_gap
    date: Annotated[str | None, _samples("Delivery day.", metavar="YYYY-MM-DD")] = None
    window: Annotated[int | None, _samples("Use only the latest days.", metavar="DAYS")] = None
    like_days: Annotated[bool, _samples("Weekdays or weekends, like the day.", "--like-days")] = False
    centre: Annotated[str, _samples("Centre the samples on the history or a forecast.")] = Settings.centre
    timezone: Annotated[str | None, _samples("The market's zone, such as Europe/Berlin.")] = None
    period_minutes: Annotated[int | None, _samples("Length of a period.")] = None
    node: Annotated[list[str] | None, _samples("Price node; repeatable.", metavar="[UNIT=]NODE")] = None

    def settings(self, unit_names: list[str]) -> Settings:
        values = asdict(self)
        values["time_limit_s"] = values.pop("time_limit")
        return Settings.from_json(values | _node_settings(self.node or [], unit_names))


def _node_settings(entries: list[str], unit_names: list[str]) -> dict[str, Any]:
    for_all: str | None = None
    by_unit: dict[str, str] = {}
    for entry in entries:
        # A unit's name may itself hold "=", so known names are tried first.
        named = [name for name in unit_names if entry.startswith(f"{name}=")]
        if "=" in entry:
            unit = max(named, key=len, default=entry.partition("=")[0])
            by_unit[unit] = entry[len(unit) + 1 :]
        elif for_all in (None, entry):
            for_all = entry
        else:
            raise InputError(
                f"--node names both {for_all!r} and {entry!r} for all units. Write --node UNIT=NODE.",
                setting="node",
            )
    return {"node": for_all, "unit_nodes": by_unit}
