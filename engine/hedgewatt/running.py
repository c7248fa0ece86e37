"""How long work reports progress and spreads over processors, without knowing who runs it."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing

from hedgewatt.aliases import Json

Work = Callable[[Json], Json]
FinishedParts = Generator[tuple[int, Json], None, None]  # each part's number and answer, in any order


class Runner:
    """Runs everything here, one part after another. The command line and the workers override it."""

    @property
    def width(self) -> int:
        """How many parts can run at once: a hint for cutting work into parts."""
        return 1

    def report(self, fraction: float, message: str, detail: Json | None = None) -> None:
        """Take note of progress. An override may raise to cancel the work."""

    def spread(
        self, kind: str, work: Work, parts: Sequence[Json], on_done: Callable[[int], None] | None = None
    ) -> list[Json]:
        """Apply `work` to each part and return the answers in order.

        Parts and answers are strict JSON, and `work` gives the same answer wherever it runs: another
        process rebuilds it with `analysis.parts.work_for(kind, request)`. `on_done` gets the number of
        parts finished so far.
        """
        answers: dict[int, Json] = {}
        with closing(self._finished_parts(kind, work, parts)) as finished:
            for index, answer in finished:
                answers[index] = answer
                if on_done:
                    on_done(len(answers))
        return [answers[index] for index in range(len(parts))]

    def resume(self, kind: str) -> list[tuple[Json, Json]]:
        """The parts that an interrupted attempt had finished, with their answers, oldest first.

        Asking tells a runner that can be interrupted to keep this kind's answers from now on.
        """
        return []

    def _finished_parts(self, kind: str, work: Work, parts: Sequence[Json]) -> FinishedParts:
        for index, part in enumerate(parts):
            yield index, work(part)
