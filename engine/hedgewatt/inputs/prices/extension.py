"""Extending a stored history with newer prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from hedgewatt.aliases import Flags, Ints, Json
from hedgewatt.errors import InputError
from hedgewatt.inputs import limits
from hedgewatt.inputs.prices.clock import DAY, changes, offsets_at, wall_text
from hedgewatt.inputs.prices.editing import with_periods, with_values
from hedgewatt.inputs.prices.history import PriceHistory
from hedgewatt.inputs.prices.merging import UNNAMED_NODE, differ, overlapping_rows
from hedgewatt.inputs.prices.options import ReadOptions
from hedgewatt.inputs.prices.precedent import as_last_answered
from hedgewatt.inputs.prices.reader import read_after
from hedgewatt.inputs.prices.report import Log, Report
from hedgewatt.inputs.prices.values import one_currency
from hedgewatt.inputs.prices.zero_days import ENDS_IN_ZEROS, without_placeholder_zeros
from hedgewatt.inputs.source import SourceFile

_MOST_REMARKS = 100  # of each kind, so that a report does not grow with every day


@dataclass(frozen=True)
class Revision:
    node: str
    time: str  # the period's start on the market's wall clock, as YYYY-MM-DD HH:MM
    old: float
    new: float

    def to_json(self) -> Json:
        return {field.name: getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True, kw_only=True, eq=False)
class Extension:
    history: PriceHistory
    added: int  # prices for periods that had none
    new_nodes: tuple[str, ...]
    revisions: tuple[Revision, ...]  # in time order, whether accepted or not


def extend_prices(
    history: PriceHistory,
    newer: PriceHistory | Sequence[SourceFile],
    options: ReadOptions | None = None,
    *,
    accept_revisions: bool = False,
) -> Extension:
    """Add the prices that `history` lacks. Those that differ from its own replace them only if accepted.

    Files are read with the history's zone and with what its own files settled, so part of a day is enough.
    """
    options = options or ReadOptions()
    from_files = not isinstance(newer, PriceHistory)
    later = newer if isinstance(newer, PriceHistory) else read_after(newer, options, history)
    later = _named_like(later, history)
    widened = _widened(history, later)
    joined, rows = with_periods(widened, later.starts, later.repeated, later.minutes)
    old, new = joined.values, np.full_like(joined.values, np.nan)
    new[np.ix_(rows, [joined.nodes.index(node) for node in later.nodes])] = later.values
    new_rows, old_rows = _overlaps(joined, rows)
    revised = differ(new[new_rows], old[old_rows])
    covered = _marked(new.shape, new_rows, ~np.isnan(old[old_rows]))
    added = ~np.isnan(new) & ~covered
    values = np.where(added, new, old)
    if accept_revisions:
        # A revised hour gives way to all of its quarters, and quarters to their hour.
        replaced = _marked(new.shape, old_rows, revised)
        taken = _marked(new.shape, new_rows, replaced[old_rows]) & ~np.isnan(new)
        values[_marked(new.shape, old_rows, taken[new_rows])] = np.nan
        values[taken] = new[taken]
    revisions = tuple(
        Revision(joined.nodes[node], wall_text(joined.starts[max(ours, theirs)]), *map(float, prices))
        for pair, node in np.argwhere(revised)
        for ours, theirs in [(old_rows[pair], new_rows[pair])]
        for prices in [(old[ours, node], new[theirs, node])]
    )
    log = Log()
    extended = with_values(joined, values)
    if from_files:
        zeros = as_last_answered(options, (*history.report.answers, *later.report.answers)).zeros
        extended = without_placeholder_zeros(extended, zeros, log)
    return Extension(
        history=replace(extended, report=_joined_report(history.report, later.report, log.report(None))),
        added=int(added.sum()) - int((~np.isnan(values)).sum() - (~np.isnan(extended.values)).sum()),
        new_nodes=joined.nodes[len(history.nodes) :],
        revisions=revisions,
    )


def _named_like(later: PriceHistory, history: PriceHistory) -> PriceHistory:
    """A lone series that names no node goes on a lone series that does, and the other way round."""
    is_lone = len(later.nodes) == len(history.nodes) == 1
    return (
        replace(later, nodes=history.nodes)
        if is_lone and UNNAMED_NODE in later.nodes + history.nodes
        else later
    )


def _widened(history: PriceHistory, later: PriceHistory) -> PriceHistory:
    """The history with the later prices' nodes too, and with their clock where it had none."""
    span = np.arange(later.starts[0], later.starts[-1] + 1, DAY // 24)
    if history.timezone and later.timezone:
        agree = np.array_equal(offsets_at(history.timezone, span), offsets_at(later.timezone, span))
    else:
        ours, theirs = ([(c.start, c.end) for c in changes(h.clock, span)] for h in (history, later))
        agree = ours == theirs or not (history.clock and later.clock)
    if not agree:
        raise InputError(
            f"The new prices keep the clock of {later.clock}, and the history that of {history.clock}. "
            "Read both with the same time zone.",
            setting="timezone",
        )
    nodes = tuple(dict.fromkeys(history.nodes + later.nodes))
    limits.check_limit(len(nodes), limits.MAX_NODES, "nodes")
    limits.check_limit(len(nodes) * len(history.starts), limits.MAX_PRICES, "prices (nodes times periods)")
    values = np.pad(history.values, [(0, 0), (0, len(nodes) - len(history.nodes))], constant_values=np.nan)
    return replace(history, nodes=nodes, values=values, clock=history.clock or later.clock)


def _overlaps(joined: PriceHistory, rows: Ints) -> tuple[Ints, Ints]:
    """Each of `rows`, paired with every row whose period overlaps it, its own included."""
    pairs = np.concatenate([[rows, rows], *_both_ways(joined)], axis=1)
    new_rows, old_rows = np.unique(pairs[:, np.isin(pairs[0], rows)], axis=1)
    return new_rows, old_rows


def _both_ways(joined: PriceHistory) -> Iterator[list[Ints]]:
    for inner, outer in overlapping_rows(joined.starts, joined.repeated, joined.minutes):
        yield from ([inner, outer], [outer, inner])


def _marked(shape: tuple[int, ...], rows: Ints, marks: Flags) -> Flags:
    """By row and node, whether any of the pairs that hold the row has a mark."""
    marked = np.zeros(shape, bool)
    np.logical_or.at(marked, rows, marks)
    return marked


def _joined_report(old: Report, *later: Report) -> Report:
    still_true = replace(old, doubts=tuple(d for d in old.doubts if not d.startswith(ENDS_IN_ZEROS)))
    reports = (still_true, *later)
    lists = {
        # The last mention of an answer is the one that counts, so it keeps its place.
        name: tuple(dict.fromkeys(reversed([item for r in reports for item in getattr(r, name)])))[
            :_MOST_REMARKS
        ][::-1]
        for name in ("left_out", "doubts", "notes", "trivia", "remarks", "answers")
    }
    currency = one_currency({r.currency for r in reports if r.currency}, "The history and the new files")
    return Report(currency=currency, price_column=old.price_column, **lists)
