"""A short cut for the bulk of a large export: ASCII rows of one width, split with no string per cell."""

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hedgewatt.aliases import Ints
from hedgewatt.inputs.tables.table import Column

_LONGEST_CELL = 64
_LONGEST_NUMBER = 12  # shorter than any timestamp
_PROBE_ROWS = 4096
_WORD_BYTES = 8
_MIXERS = np.random.default_rng(0).integers(0, 2**64, _LONGEST_CELL // _WORD_BYTES, np.uint64) | np.uint64(1)
_LOW_BYTES = np.array([2 ** (8 * count) - 1 for count in range(_WORD_BYTES + 1)], "<u8")


def split_regular(block: bytes, separator: str, width: int) -> list[Column] | None:
    """The block's columns, or None where it needs the general parser."""
    if not block.isascii():
        return None
    ending = b"" if block.endswith(b"\n") else b"\n"
    letters = np.frombuffer(block + ending + bytes(_LONGEST_CELL), np.uint8)
    is_line_end = letters == ord("\n")
    ends = np.flatnonzero(is_line_end | (letters == ord(separator)))
    if len(ends) != width * np.count_nonzero(is_line_end) or not is_line_end[ends[width - 1 :: width]].all():
        return None
    starts = np.concatenate([[0], ends[:-1] + 1])
    if b'"' in block:
        quoted = (letters[starts] == ord('"')) & (letters[ends - 1] == ord('"')) & (ends - starts > 1)
        if 2 * np.count_nonzero(quoted) != np.count_nonzero(letters == ord('"')):
            return None
        starts, ends = starts + quoted, ends - quoted
    lengths = ends - starts
    if lengths.max() > _LONGEST_CELL:
        return None
    return [_column(letters, starts[i::width].copy(), lengths[i::width].copy()) for i in range(width)]


def _column(letters: NDArray[np.uint8], starts: Ints, lengths: Ints) -> Column:
    size = max(1, -(-int(lengths.max()) // _WORD_BYTES))
    words = sliding_window_view(letters, size * _WORD_BYTES)[starts].view("<u8")
    for i in range(size):
        words[:, i] &= _LOW_BYTES[(lengths - i * _WORD_BYTES).clip(0, _WORD_BYTES)]
    codes = np.arange(len(words))
    # Numbers with many decimals hardly repeat, so looking for repeats would cost more than it saves.
    probe = words[:_PROBE_ROWS]
    if lengths.max() > _LONGEST_NUMBER or len(_repeats(probe)[1]) < 0.97 * len(probe):
        codes, rows = _repeats(words)
        words, starts, lengths = words[rows], starts[rows], lengths[rows]
    texts = words.view(f"S{size * _WORD_BYTES}").ravel().astype(StringDType())
    padded = (lengths > 0) & (np.minimum(letters[starts], letters[starts + lengths - 1]) <= ord(" "))
    return Column(codes.astype(np.int32), np.strings.strip(texts) if padded.any() else texts)


def _repeats(words: NDArray[np.uint64]) -> tuple[Ints, Ints]:
    """A code for each row, the same only for equal rows, and a row for each code."""
    hashes = np.zeros(len(words), np.uint64)
    for word, mixer in zip(words.T, _MIXERS, strict=False):
        hashes = (hashes ^ (hashes >> np.uint64(29)) ^ word) * mixer
    codes, distinct = pd.factorize(hashes)
    rows = np.empty(len(distinct), np.int64)
    rows[codes] = np.arange(len(codes))
    if words.shape[1] > 1 and not np.array_equal(words[rows[codes]], words):  # two cells share a hash
        return np.arange(len(codes)), np.arange(len(codes))
    return codes, rows
