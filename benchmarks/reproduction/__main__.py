import sys

from threadpoolctl import threadpool_limits

from benchmarks.reproduction import approximations, baselines, sweep, timing
from benchmarks.reproduction.page import DOCS, claims_table, page

_SECTIONS = (
    sweep.table_3,
    baselines.figures_2_and_3,
    baselines.figure_4,
    timing.figure_5,
    approximations.figure_6,
    timing.table_4,
)


def main() -> None:
    sections = []
    with threadpool_limits(1):
        for measure in _SECTIONS:
            sections.append(measure())
            print(f"Measured {sections[-1].title}", file=sys.stderr)
    (DOCS / "reproduction.md").write_text(page(sections), encoding="utf-8")
    print(claims_table([claim for section in sections for claim in section.claims]))


if __name__ == "__main__":
    main()
