"""Bodies, forms and queries. They check types; the engine checks ranges, in the same words everywhere."""

import datetime
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from fastapi import UploadFile
from pydantic import BaseModel, Field, create_model

from hedgewatt.aliases import Json
from hedgewatt.analysis.backtest import BacktestPlan
from hedgewatt.exports.options import Dialect, ExportOptions
from hedgewatt.inputs.prices import ReadOptions
from hedgewatt.options import Declaration, Options, declarations
from hedgewatt.settings import Settings
from hedgewatt_api.schemas.plain import Body, Fields

Date = Annotated[str, Field(json_schema_extra={"format": "date"})]

_JSON_TYPES: dict[Any, Any] = {datetime.date: Date, Mapping[str, str]: dict[str, str]}


def _model_of(options: type[Options], base: type[BaseModel], name: str | None = None) -> type[BaseModel]:
    """A model with the fields that the engine declares, so that the API never lacks one."""
    model_fields: dict[str, Any] = {name: _field(item) for name, item in declarations(options).items()}
    return create_model(name or options.__name__, __base__=base, **model_fields)


def _field(item: Declaration) -> tuple[Any, Any]:
    kind: Any = Literal[item.choices] if item.choices else _JSON_TYPES.get(item.kind, item.kind)
    description = item.about.text + (f" It is {item.wanted}." if item.about.within else "")
    return kind | None, Field(None if item.default == {} else item.default, description=description)


class FilesForm(Fields):
    files: list[UploadFile] = Field(min_length=1)

    def read_options(self) -> ReadOptions:
        return ReadOptions(**{name: value or None for name, value in self if name != "files"})


if TYPE_CHECKING:
    PricesForm = FilesForm
    _SettingsBody = Body
else:
    PricesForm = _model_of(ReadOptions, FilesForm)
    _SettingsBody = _model_of(Settings, Body)


class SolveBody(_SettingsBody):
    """The inputs and the settings. A null stands for the default."""

    case_id: str = Field(description="An uploaded case, or a bundled one by name.", examples=["ieee6"])
    prices_id: str | None = Field(None, description="By default a bundled case's own prices.")
    forecast_id: str | None = Field(None, description="Uploaded prices to centre the samples on.")

    def settings(self) -> Settings:
        return Settings.from_json(self.model_dump(include=set(_SettingsBody.model_fields)))

    def options(self) -> Json:
        """What this kind of job takes beyond a solve's fields, with the defaults filled in."""
        fields = type(self).model_fields
        own = {name: value for name, value in self if name not in SolveBody.model_fields}
        return {name: fields[name].default if value is None else value for name, value in own.items()}


class FrontierBody(SolveBody):
    """A solve's fields, and which setting to sweep."""

    sweep: Literal["weight", "beta"] | None = "weight"
    points: int | None = Field(None, ge=2, le=101)


BacktestBody = SolveBody if TYPE_CHECKING else _model_of(BacktestPlan, SolveBody, "BacktestBody")


class RenameBody(Body):
    name: str


class RunNameBody(Body):
    name: str | None = Field(description="Null takes the run off the list of named runs.")


class EditsBody(Body):
    units: list[Json] = Field(description="The whole units table, a row for each unit, with cells as typed.")
    name: str | None = None


class SignInBody(Body):
    token: str


class RoundingQuery(Fields):
    precision_mw: float = ExportOptions.precision_mw


class ExportQuery(RoundingQuery):
    dialect: Dialect = ExportOptions.dialect
    price_floor: float = Field(ExportOptions.price_floor, description="Per MWh; for offers only.")
    price_cap: float = Field(ExportOptions.price_cap, description="Per MWh; for offers only.")
