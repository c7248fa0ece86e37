"""What can be chosen, as the engine declares it, so that no form repeats a range or a default."""

from fastapi import APIRouter

from hedgewatt.analysis.backtest import BacktestPlan
from hedgewatt.exports.options import ExportOptions
from hedgewatt.inputs.prices import ReadOptions
from hedgewatt.options import declarations
from hedgewatt.settings import Settings
from hedgewatt_api.schemas.answers import SettingsAnswer

# Where two share a name, the later one is described.
_DECLARED = (ReadOptions, ExportOptions, BacktestPlan, Settings)

router = APIRouter(tags=["settings"])


@router.get("/api/settings")
def get_settings() -> SettingsAnswer:
    """The settings of runs, uploads and exports, and the columns of a units table."""
    settings = {name: item.to_json() for group in _DECLARED for name, item in declarations(group).items()}
    return SettingsAnswer(settings=settings, columns=[])
