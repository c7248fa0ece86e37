"""What a user can choose about a file to submit."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic.dataclasses import dataclass

from hedgewatt.aliases import Json
from hedgewatt.exports.layout import Dialect
from hedgewatt.exports.layouts import LAYOUTS
from hedgewatt.market import MarketRules
from hedgewatt.options import About, Number, Options, declarations

__all__ = ["Dialect", "ExportOptions", "Identifiers"]

if TYPE_CHECKING:
    LayoutName = str
    Identifiers = Options
else:
    LayoutName = Literal[tuple(LAYOUTS)]
    _of_markets = dict.fromkeys(layout.identifiers for layout in LAYOUTS.values())
    Identifiers = dataclass(frozen=True)(type("Identifiers", tuple(reversed(_of_markets)), {}))

_RULES = declarations(MarketRules)


@dataclass(frozen=True)
class ExportOptions(Identifiers):
    """A rule that is left out is the bid's own, or for a fixed schedule that of the layout's market."""

    layout: Annotated[LayoutName | None, About("What the file holds; by default the bid.", "File")] = None
    dialect: Annotated[Dialect, About("european has semicolons and decimal commas.", "File")] = "standard"
    precision_mw: Annotated[Number | None, _RULES["precision_mw"].about] = None
    price_floor: Annotated[Number | None, _RULES["price_floor"].about] = None
    price_cap: Annotated[Number | None, _RULES["price_cap"].about] = None

    def __post_init__(self) -> None:
        self.schedule_rules()

    def given(self, group: type[Options]) -> Json:
        return {name: value for name in declarations(group) if (value := getattr(self, name)) is not None}

    def schedule_rules(self) -> MarketRules:
        suited = LAYOUTS[self.layout].settings if self.layout else {}
        return MarketRules(
            **{name: suited[name] for name in _RULES if name in suited} | self.given(MarketRules)
        )
