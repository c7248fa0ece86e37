"""Opening zips and gzips, with their size checked before and while they are unpacked."""

import gzip
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from hedgewatt.errors import InputError, LimitError
from hedgewatt.inputs import limits
from hedgewatt.inputs.source import SourceFile, is_clutter

_ZIP, _GZIP, _OLD_EXCEL = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
    RuntimeError,
)
_MAX_DEPTH = 3
_HARMLESS_BYTES = 32 * limits.MIB


def unpack(files: Sequence[SourceFile], budget: limits.Budget | None = None) -> Iterator[SourceFile]:
    """The files, with each archive replaced by its members, named `archive/member`. Workbooks stay whole."""
    budget = budget or limits.Budget()
    limits.check_limit(sum(len(file.content) for file in files), limits.MAX_UPLOAD_BYTES, "bytes")
    for file in files:
        budget.spend(file.name, files=1)
        yield from _unpack(file, budget, 0)


def is_workbook(unpacked: SourceFile) -> bool:
    return unpacked.content.startswith((*_ZIP, _OLD_EXCEL))


def _unpack(file: SourceFile, budget: limits.Budget, depth: int) -> Iterator[SourceFile]:
    if not file.content.startswith((*_ZIP, _GZIP)):
        yield file
        return
    limits.check_limit(depth, _MAX_DEPTH, "archives inside one another", file.name)
    try:
        for member in (_gunzip if file.content.startswith(_GZIP) else _unzip)(file, budget):
            yield from [file] if member is file else _unpack(member, budget, depth + 1)
    except _DAMAGE:
        raise InputError(
            f"{file.name} is damaged or cut short, and cannot be unpacked. Download or save it again.",
            file=file.name,
        ) from None


def _unzip(file: SourceFile, budget: limits.Budget) -> Iterator[SourceFile]:
    # Counted first, because opening a zip builds an object for every entry.
    limits.check_limit(file.content.count(b"PK\x01\x02"), 4 * limits.MAX_FILES, "zip entries", file.name)
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        entries = archive.infolist()
        size = sum(entry.file_size for entry in entries)
        budget.spend(file.name, unpacked_bytes=size)
        _check_ratio(file, size)
        if any(e.flag_bits & 1 or e.compress_type not in (0, zipfile.ZIP_DEFLATED) for e in entries):
            raise InputError(
                f"{file.name} has a password or an unusual compression. Unpack it and give the files inside.",
                file=file.name,
            )
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            yield file
            return
        entries = [e for e in entries if e.file_size and not is_clutter(PurePosixPath(e.filename))]
        budget.spend(file.name, files=len(entries))
        for entry in sorted(entries, key=lambda entry: entry.filename):
            with archive.open(entry) as stream:
                # Asking for the declared size bounds memory even where the declaration lies.
                yield SourceFile(f"{file.name}/{entry.filename}", stream.read(entry.file_size + 1))


def _gunzip(file: SourceFile, budget: limits.Budget) -> Iterator[SourceFile]:
    content = io.BytesIO()
    with gzip.open(io.BytesIO(file.content)) as stream:
        while block := stream.read(limits.MIB):
            budget.spend(file.name, unpacked_bytes=content.write(block))
            _check_ratio(file, content.tell())
    yield SourceFile(file.name.removesuffix(".gz"), content.getvalue())


def _check_ratio(file: SourceFile, size: int) -> None:
    if size > max(_HARMLESS_BYTES, limits.MAX_PACKING_RATIO * len(file.content)):
        raise LimitError(
            f"{file.name} unpacks to more than the limit of {limits.MAX_PACKING_RATIO} times its size. "
            "If it really holds a table, unpack it and give the table itself.",
            file=file.name,
        )
