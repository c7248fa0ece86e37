"""The page: claims, each with the verdict that its measurement gives."""

import os
import platform
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from scripts.make_synthetic_prices import MARKUP, NOISE, SAMPLES

DOCS = Path(__file__).resolve().parents[2] / "docs"


@dataclass(frozen=True)
class Claim:
    statement: str  # the paper's, in our words, with the test that decides it
    holds: bool
    evidence: str


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[str]  # paragraphs, tables and figures
    claims: Sequence[Claim]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows))


def claims_table(claims: Sequence[Claim]) -> str:
    rows = (
        (claim.statement, "holds" if claim.holds else "**does not hold**", claim.evidence) for claim in claims
    )
    return table(("Claim", "Verdict", "Measured"), rows)


def page(sections: Sequence[Section]) -> str:
    claims = [claim for section in sections for claim in section.claims]
    blocks = [
        "# The paper's experiments, run again",
        'The source is section V of Yang, Yang, Chen and Dong, "Distributionally Robust Framework and its '
        'Approximations Based on Vector and Region Split for Self-Scheduling of Generation Companies", IEEE '
        "Transactions on Industrial Informatics 18(8), 2022, doi 10.1109/TII.2021.3125964. Of the "
        f"{len(claims)} claims tested here, {sum(claim.holds for claim in claims)} hold. "
        "`python -m benchmarks.reproduction` writes this page and its figures, and computes every verdict.",
        "The authors' price samples are not published, so **all prices here are synthetic**: each unit's "
        f"marginal price in a least-cost dispatch, plus {MARKUP:g}, plus independent uniform noise of "
        f"±{NOISE:g}, in {SAMPLES} samples. Money figures therefore cannot match the paper's, and a verdict "
        "speaks for these prices only. Costs are exact, the risk weight is 1, the gammas come from the "
        "bootstrap, and β is 0.9 and δ is 0.2 unless stated. Times are from one thread of a "
        f"{os.cpu_count()}-core {platform.machine()} machine with Python {platform.python_version()}.",
    ]
    for section in sections:
        blocks += [f"## {section.title}", *section.blocks, claims_table(section.claims)]
    return "\n\n".join(map(_wrapped, blocks)) + "\n"


def _wrapped(block: str) -> str:
    if block.startswith(("|", "!")):
        return block
    return textwrap.fill(block, 110, break_long_words=False, break_on_hyphens=False)
