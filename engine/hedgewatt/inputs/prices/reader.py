"""Reading the project's own two layouts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hedgewatt.errors import InputError
from hedgewatt.inputs.prices.clock import changes
from hedgewatt.inputs.prices.history import PriceHistory
from hedgewatt.inputs.prices.options import ReadOptions
from hedgewatt.inputs.prices.scenarios import ScenarioTable
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables import read_tables

Prices = PriceHistory | ScenarioTable


def read_prices(files: Sequence[SourceFile], options: ReadOptions = ReadOptions()) -> Prices:  # noqa: B008
    header, *rows = read_tables(files)[0].rows()
    frame = pd.DataFrame(rows, columns=header)
    if header[:2] == ["sample", "period"]:
        values = frame[header[2:]].to_numpy(float).reshape(frame["sample"].nunique(), -1, len(header) - 2)
        return ScenarioTable(nodes=tuple(header[2:]), values=values.transpose(0, 2, 1))
    if header[0] != "timestamp":
        raise InputError(f"{files[0].name} has no timestamp column. Add one.", file=files[0].name)
    starts = pd.to_datetime(frame["timestamp"]).to_numpy().astype("datetime64[m]").astype(np.int64)
    repeated = pd.Series(starts).duplicated().to_numpy()
    zones = ("America/New_York", "Europe/Berlin")
    shown = (z for z in zones if any(c.covers(starts[repeated]).any() for c in changes(z, starts)))
    return PriceHistory(
        nodes=tuple(header[1:]),
        starts=starts,
        repeated=repeated,
        minutes=np.full(len(starts), starts[1] - starts[0]),
        values=frame[header[1:]].to_numpy(float),
        timezone=options.timezone,
        clock=options.timezone or next(shown, None),
    )
