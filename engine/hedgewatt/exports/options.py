"""What a user can choose about a file to submit."""

from typing import Annotated, Literal

from pydantic.dataclasses import dataclass

from hedgewatt.market import MarketRules
from hedgewatt.options import About

Layout = Literal["schedule", "hours-across", "offers"]
Dialect = Literal["standard", "european"]


@dataclass(frozen=True)
class ExportOptions(MarketRules):
    layout: Annotated[Layout, About("What the file holds.", "File")] = "schedule"
    dialect: Annotated[Dialect, About("european has semicolons and decimal commas.", "File")] = "standard"
