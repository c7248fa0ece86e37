"""A digest of the engine's source, so that changed code never serves the old code's results."""

import hashlib
from pathlib import Path

import hedgewatt


def fingerprint(package: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        digest.update(path.relative_to(package).as_posix().encode())
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


# Taken once, at the start: the files may be upgraded under a process that still runs the old code.
ENGINE_FINGERPRINT = fingerprint(Path(hedgewatt.__file__).parent)
