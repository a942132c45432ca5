"""What a command returns."""

from __future__ import annotations

import base64
import html
import io
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from ._messages import Error

if TYPE_CHECKING:
    import pandas


class Picture(NamedTuple):
    """A plot, or the page of an audit's evidence. A notebook shows it."""

    suffix: str
    content: bytes

    def __repr__(self) -> str:
        return f"<a {self.suffix} file of {len(self.content):,} bytes, which a notebook shows>"

    def _repr_html_(self) -> str:
        kind = {".svg": "image/svg+xml", ".png": "image/png"}.get(self.suffix)
        if kind:
            return f'<img alt="plot" src="data:{kind};base64,{base64.b64encode(self.content).decode()}">'
        return f'<iframe sandbox width="100%" height="600" srcdoc="{html.escape(self.content.decode())}"></iframe>'


class Result(dict[str, Any]):
    """A command's JSON, as a dict. It prints as the command's table."""

    __module__ = "rwmsim"

    def __init__(self, fields: Mapping[str, Any], table: str, csv: str, picture: Picture | None = None) -> None:
        super().__init__(fields)
        self._table, self._csv, self._picture = table.rstrip("\n"), csv, picture

    def __repr__(self) -> str:
        return self._table

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._table)}</pre>" + (self._picture._repr_html_() if self._picture else "")

    def check(self) -> None:
        """Raise AssertionError, with the table, unless the verdict is "pass". Being inconclusive is not passing."""
        __tracebackhide__ = True  # pytest then points at the caller
        if "verdict" not in self:
            raise AssertionError(f"this result has no verdict, since nothing was tested:\n{self}")
        if self["verdict"] != "pass":
            raise AssertionError(f"the verdict is {self['verdict']}:\n{self}")

    def to_frame(self) -> pandas.DataFrame:
        """Return a row for each cell, with columns such as `ear_estimate`. This needs pandas."""
        import pandas

        return pandas.read_csv(io.StringIO(self._csv), float_precision="round_trip")

    def plot(self) -> Picture:
        """Return the plot alone, for a notebook to show."""
        if self._picture is None:
            raise Error('nothing was drawn; call again with plot=True or plot="file.svg", or for an audit html=True')
        return self._picture
