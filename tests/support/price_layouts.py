"""Writers of synthetic files in publishers' layouts. Only the layouts are the publishers'; no price is."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby


@dataclass(frozen=True)
class Layout:
    write: Callable  # periods -> text, bytes, or a list of files
    zone: str
    nodes: tuple[str, ...]
    minutes: int = 60
    currency: str | None = None
    options: dict = field(default_factory=dict)


def layout(registry, zone, *nodes, **details):
    def register(write):
        registry[write.__name__] = Layout(write, zone, nodes, **details)
        return write

    return register


def days_of(periods):
    return [(day, list(group)) for day, group in groupby(periods, lambda period: period.start.date())]


def each_price(periods):
    return [(period, node, price) for period in periods for node, price in period.prices.items()]


def comma(price):
    """1.234,56"""
    return f"{price:,.2f}".translate(str.maketrans(",.", ".,"))


def us_time(time):
    return f"{time.month}/{time.day}/{time.year} {time.hour % 12 or 12}:{time:%M:%S} {'AP'[time.hour // 12]}M"
