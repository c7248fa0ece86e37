"""One look for all the figures."""

import io
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from benchmarks.reproduction.page import DOCS

# Colours that stay apart for colour-blind readers; markers and dashes repeat the distinction.
STYLES = {
    "dro": {"color": "#0072b2", "marker": "o"},
    "ro": {"color": "#d55e00", "marker": "s", "linestyle": "--"},
    "box": {"color": "#009e73", "marker": "^", "linestyle": ":"},
    "app1": {"color": "#0072b2", "marker": "o"},
    "app2": {"color": "#d55e00", "marker": "s", "linestyle": "--"},
}
_COLOURS_KEPT = 64


def panels(titles: Sequence[str], x_label: str, y_label: str, columns: int) -> list[Axes]:
    rows = len(titles) // columns
    figure = Figure(figsize=(9, 0.5 + 2.7 * rows), dpi=100, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for panel, title in zip(axes, titles, strict=True):
        panel.set_title(title, fontsize=10, loc="left")
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e5e5e5")
    figure.supxlabel(x_label, fontsize=10)
    figure.supylabel(y_label, fontsize=10)
    return axes


def draw(panel: Axes, method: str, x: Sequence[float], y: Sequence[float]) -> None:
    panel.plot(x, y, label=method, markersize=3.5, linewidth=1.4, **STYLES[method])


def saved(axes: Sequence[Axes], name: str, description: str) -> str:
    """Write the figure with a small palette, and return the Markdown that shows it."""
    figure, (handles, labels) = axes[0].figure, axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper right", ncols=len(labels), frameon=False)
    full_colour = io.BytesIO()
    figure.savefig(full_colour, format="png")
    path = f"images/paper-{name}.png"
    small = Image.open(full_colour).convert("RGB").quantize(_COLOURS_KEPT, Image.Quantize.MAXCOVERAGE)
    small.save(DOCS / path, optimize=True)
    return f"![{description}]({path})"
