"""Tables, charts and pages, which a notebook shows."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ._options import FilePath

if TYPE_CHECKING:
    import pandas

Row = TypeVar("Row", bound=Mapping[str, object])
_MOST_ROWS_SHOWN = 60


class Table(list[Row]):
    """A list of rows, each a dict."""

    def to_frame(self) -> pandas.DataFrame:
        """The rows as a data frame. This needs pandas."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("data frames need `pip install pandas`") from error
        return pandas.DataFrame(list(self))

    def __str__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n".join([*lines, self._rest()]).rstrip()

    def _repr_html_(self) -> str:
        from html import escape

        def line(tag: str, row: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"

        header, *rows = self._cells()
        body = "".join(line("td", row) for row in rows)
        return (
            f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>{self._rest()}"
        )

    def _cells(self) -> list[list[str]]:
        shown = self[:_MOST_ROWS_SHOWN]
        header = list({name: None for row in shown for name in row})
        return [header, *([_cell(row.get(name)) for name in header] for row in shown)]

    def _rest(self) -> str:
        hidden = len(self) - _MOST_ROWS_SHOWN
        return f"and {hidden} more rows" if hidden > 0 else ""


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 1 else f"{value:.2f}"
    text = "-" if value is None else str(value)
    return text if text.isprintable() else repr(text)


class _Document:
    def __init__(self, text: str) -> None:
        self.text = text

    def save(self, path: FilePath) -> None:
        """Writes it to a file."""
        Path(path).write_text(self.text, encoding="utf-8")

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: show it in a notebook, or .save(path)>"


class Chart(_Document):
    """A picture, whose `text` is SVG."""

    def _repr_svg_(self) -> str:
        return self.text


class Page(_Document):
    """A report, whose `text` is HTML that needs no other file."""

    def _repr_html_(self) -> str:
        from html import escape

        # A frame keeps the page's style from the notebook. Without the base, a link within the
        # page would load the notebook into the frame.
        page = self.text.replace("<title>", '<base href="about:srcdoc"><title>', 1)
        style = "width: 100%; height: 700px; border: 0; background: white"
        return f'<iframe title="Report" style="{style}" srcdoc="{escape(page)}"></iframe>'
