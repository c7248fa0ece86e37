"""Where a job offers its parts to other processes, and collects their answers."""

import json

from hedgewatt.aliases import Json
from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.fingerprint import ENGINE_FINGERPRINT
from hedgewatt_jobs.store.database import strict_json

# What a killed job leaves behind goes by itself. A part that lapses is done by the job's own process.
_KEEP_S = 3600

Ticket = tuple[int, int]  # which call of `spread`, and which of its parts


class PartQueue:
    """The owner takes parts from the front and helpers from the back, so each tends to meet the same ones."""

    def __init__(self, broker: Broker, lease: str, kind: str) -> None:
        self._broker = broker
        # A helper with another engine finds no parts, so one result never mixes two engines.
        name = f"hedgewatt:{lease}:{kind}:{ENGINE_FINGERPRINT}"
        self._parts, self._answers = f"{name}:parts", f"{name}:answers"

    def offer(self, parts: dict[Ticket, Json]) -> None:
        self.clear()
        self._push(self._parts, [strict_json(entry) for entry in parts.items()])

    def take_first(self) -> Ticket | None:
        with self._broker.connected() as client:
            text = client.lpop(self._parts)
        return None if text is None else _entry(text)[0]

    def take_last(self, wait_s: float) -> tuple[Ticket, Json] | None:
        with self._broker.connected() as client:
            found = client.brpop(self._parts, wait_s)
        return None if found is None else _entry(found[1])

    def answer(self, ticket: Ticket, answer: Json) -> None:
        self._push(self._answers, [strict_json([ticket, answer])])

    def answers(self, wait_s: float = 0) -> list[tuple[Ticket, Json]]:
        """All that have come in, or else the first that comes within `wait_s`."""
        with self._broker.connected() as client:
            texts, _ = client.pipeline().lrange(self._answers, 0, -1).delete(self._answers).execute()
            if wait_s and not texts and (found := client.blpop(self._answers, wait_s)):
                texts = [found[1]]
        return [_entry(text) for text in texts]

    def clear(self) -> None:
        with self._broker.connected() as client:
            client.delete(self._parts, self._answers)

    def _push(self, key: str, texts: list[str]) -> None:
        with self._broker.connected() as client:
            client.pipeline().rpush(key, *texts).expire(key, _KEEP_S).execute()


def _entry(text: str) -> tuple[Ticket, Json]:
    (call, index), value = json.loads(text)
    return (call, index), value
