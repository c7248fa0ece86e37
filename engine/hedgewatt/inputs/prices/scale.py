"""Whether prices are of the size that their unit implies."""

import numpy as np

from hedgewatt.aliases import Floats
from hedgewatt.errors import Preview
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.options import PREVIEW_ROWS, PriceUnit, question
from hedgewatt.inputs.prices.report import Log

FACTORS: dict[PriceUnit, float] = {"per-mwh": 1.0, "per-kwh": 1000.0, "cents-per-kwh": 10.0}
_LONGEST_REAL_SPELL = 96  # rows: a market can stay below 1 per MWh for a day or a few, but not for weeks
_HIGHEST_USUAL = 5000  # per MWh, in these currencies
_DEAR_CURRENCIES = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD", "NZD")
# The same prices per kWh run to several crowns, and none of these markets is as low per MWh for long.
_LOWEST_USUAL = dict.fromkeys(("NOK", "SEK", "DKK", "kr", "CZK", "PLN", "RON", "TRY", "MXN", "INR"), 8.0)
_LOWEST_USUAL |= dict.fromkeys(("JPY", "HUF", "KRW"), 200.0)


def check_scale(
    frame: Frame,
    column: int,
    values: Floats,
    factors: set[float | None],
    currency: str | None,
    may_ask: bool,
    log: Log,
) -> None:
    """`values` are per MWh by the `factors` that the file states, and begin with those of `column`."""
    sizes = abs(values[frame.spread_rows()])
    sizes = sizes[sizes > 0]
    if not len(sizes) or len(factors) > 1:
        return
    (factor,), lowest = factors, _LOWEST_USUAL.get(currency or "", 1.0)
    if (factor or 1) > 1 and currency in _DEAR_CURRENCIES and np.median(sizes) > _HIGHEST_USUAL:
        doubt = f"per kWh, but that makes the usual price {np.median(sizes):,.0f} {currency} per MWh."
        raise _which_unit(frame, column, values[:, 0] / (factor or 1), f"states its prices {doubt}")
    if np.quantile(sizes, 0.9) >= lowest or (factor is None and frame.profile.publisher):
        return
    is_long = len(frame) > _LONGEST_REAL_SPELL
    if factor is None and is_long and may_ask:
        doubt = f"states no unit, and nearly all its prices are below {lowest:g}, as prices per kWh are."
        raise _which_unit(frame, column, values[:, 0], doubt)
    if is_long or (factor is None and not frame.profile.has_precedent):
        log.doubts.append(
            f"Nearly all prices in {frame.place} are below {lowest:g} per MWh. If they are per kWh, "
            "give --price-unit per-kwh; if they are right, --price-unit per-mwh."
        )


def _which_unit(frame: Frame, column: int, written: Floats, doubt: str) -> Exception:
    shown = written[~np.isnan(written)][:PREVIEW_ROWS]
    previews: dict[str, Preview] = {
        unit: Preview([frame.name(column), "Per MWh"], [[f"{x:.6g}", f"{x * factor:.6g}"] for x in shown])
        for unit, factor in FACTORS.items()
    }
    return question(f"{frame.place} {doubt}", "price_unit", (), previews, file=frame.file)
