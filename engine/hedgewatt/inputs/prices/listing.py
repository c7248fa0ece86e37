"""Prices as CSV in the project's long format, a row for each price."""

import csv
from typing import TextIO

import numpy as np

from hedgewatt.inputs.prices.history import PriceHistory
from hedgewatt.inputs.prices.scenarios import ScenarioTable

_BLOCK_PRICES = 100_000


def write_prices(prices: PriceHistory | ScenarioTable, stream: TextIO) -> None:
    """In time order, per MWh, at the files' own resolution. Unknown prices have no row."""
    writer = csv.writer(stream, lineterminator="\n")
    if isinstance(prices, ScenarioTable):
        writer.writerow(["sample", "period", "node", "price"])
        for sample, values in enumerate(prices.values, 1):
            for period, row in enumerate(values.T.tolist(), 1):
                writer.writerows((sample, period, *pair) for pair in zip(prices.nodes, row, strict=True))
        return
    writer.writerow(["timestamp", "node", "price"])
    nodes = np.array(prices.nodes, object)
    block = _BLOCK_PRICES // len(nodes) + 1
    for first in range(0, len(prices.starts), block):
        values = prices.values[first : first + block]
        times = np.datetime_as_string(prices.starts[first : first + block].astype("datetime64[m]"))
        labels = np.strings.replace(times, "T", " ").astype(object)
        rows, columns = np.nonzero(~np.isnan(values))
        writer.writerows(zip(labels[rows], nodes[columns], values[rows, columns].tolist(), strict=True))
