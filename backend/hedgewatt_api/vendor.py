"""Plotly's script, taken from the plotly package so that the dashboard needs no CDN."""

import gzip
import hashlib
import importlib.util
import re
from functools import cached_property
from pathlib import Path

_OWN_STYLE = re.compile(rb"""createElement\("style"\)[^']{0,200}\.textContent='([^'\\]*)'""")


class PlotlyScript:
    def __init__(self) -> None:
        package = importlib.util.find_spec("plotly")  # finds the package without the cost of importing it
        assert package and package.origin
        self.plain = (Path(package.origin).parent / "package_data" / "plotly.min.js").read_bytes()
        self.etag = f'"{hashlib.sha256(self.plain).hexdigest()[:32]}"'

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.plain, compresslevel=5)

    @property
    def inline_styles(self) -> list[str]:
        """The text of each style element that it adds. The empty ones are filled through the object model."""
        return ["", *(style.decode() for style in _OWN_STYLE.findall(self.plain))]
