"""Logs on standard error: a JSON object a line, or plain lines on a terminal."""

import datetime
import json
import logging
import sys
import time

_log = logging.getLogger("hedgewatt")
_REPEAT_AFTER_S = 30
_last_said: dict[str, float] = {}


def log(event: str, level: int = logging.INFO, *, exc_info: bool = False, **fields: object) -> None:
    _log.log(level, event, exc_info=exc_info, extra={"fields": fields})


def log_outage(error: Exception) -> None:
    """For a failure that is met again every moment until it is cured."""
    kind, now = type(error).__name__, time.monotonic()
    if kind not in _last_said or now - _last_said[kind] > _REPEAT_AFTER_S:
        _last_said[kind] = now
        log("outage", logging.ERROR, reason=str(error))


class _Formatter(logging.Formatter):
    def __init__(self, *, for_terminal: bool) -> None:
        super().__init__()
        self._for_terminal = for_terminal

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        fields = getattr(record, "fields", {})
        trace = self.formatException(record.exc_info) if record.exc_info else ""
        if self._for_terminal:
            details = "".join(f"  {name}={value}" for name, value in fields.items() if value is not None)
            line = (
                f"{moment.astimezone():%H:%M:%S} {record.levelname.lower()}: {record.getMessage()}{details}"
            )
            return f"{line}\n{trace}".rstrip()
        entry = {
            "time": moment.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "event": record.getMessage(),
        }
        return json.dumps(entry | fields | ({"traceback": trace} if trace else {}), default=str)


def set_up_logs() -> None:
    """Hedgewatt's own events, and the warnings of its libraries."""
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter(for_terminal=sys.stderr.isatty()))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    # A log on a full disk must not bury the real error under tracebacks of its own.
    logging.raiseExceptions = False
    _log.setLevel(logging.INFO)
