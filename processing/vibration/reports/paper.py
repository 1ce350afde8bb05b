"""A report's pages. Whatever text it is given stays text."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from matplotlib.figure import Figure
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import CondPageBreak, Image, LongTable, Paragraph, SimpleDocTemplate, Spacer

# The PDF's own fonts have no letters beyond Western Europe's.
for _name, _file in (("Plain", "DejaVuSans.ttf"), ("Bold", "DejaVuSans-Bold.ttf")):
    pdfmetrics.registerFont(TTFont(_name, Path(matplotlib.get_data_path(), "fonts", "ttf", _file)))

_WIDTH = A4[0] - 36 * mm - 12
_TEXT = ParagraphStyle("text", fontName="Plain", fontSize=8.5, leading=12, spaceAfter=4)
_CELL = ParagraphStyle("cell", _TEXT, fontSize=7.5, leading=10, spaceAfter=0)
_HEAD = ParagraphStyle("head", _CELL, fontName="Bold")
_HEADING = ParagraphStyle("heading", _HEAD, fontSize=11, leading=15, spaceBefore=10, spaceAfter=4)
_TITLE = ParagraphStyle("title", _HEAD, fontSize=16, leading=21, spaceAfter=6)


class Paper:
    def __init__(self, title: str, footer: str) -> None:
        self._title, self._footer = title, footer
        self._parts: list[Any] = [Paragraph(escape(title), _TITLE)]

    def heading(self, text: str, room_mm: float = 60) -> None:
        """On a new page, if this one has less room than that."""
        self._parts += [CondPageBreak(room_mm * mm), Paragraph(escape(text), _HEADING)]

    def text(self, text: str) -> None:
        self._parts.append(Paragraph(escape(text), _TEXT))

    def caption(self, text: str) -> None:
        self._parts += [CondPageBreak(30 * mm), Paragraph(escape(text), _TEXT)]

    def table(self, shares: dict[str, float], rows: Sequence[Sequence[object]]) -> None:
        """`shares` has each column's heading, and its part of the width."""
        cells = [[Paragraph(escape(str(cell)), _CELL) for cell in row] for row in rows]
        widths = [_WIDTH * share / sum(shares.values()) for share in shares.values()]
        style: Any = [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.3, colors.lightgrey),
        ]
        head = [Paragraph(escape(name), _HEAD) for name in shares]
        self._parts += [
            LongTable([head, *cells], widths, style=style, repeatRows=1, splitInRow=1),
            Spacer(0, 8),
        ]

    def figure(self, rows: int = 1, height_mm: float = 55) -> Any:
        """Axes to draw on, which take their place here."""
        figure = Figure((_WIDTH / 72, height_mm / 25.4), layout="constrained")
        axes = figure.subplots(rows, sharex=True, sharey=True, squeeze=False)[:, 0]
        for one in axes:
            one.tick_params(labelsize=7, which="both")
            one.grid(linewidth=0.3)
            for label in (one.xaxis.label, one.yaxis.label):
                label.set_size(7.5)
        self._parts += [figure, Spacer(0, 6)]
        return axes

    def finish(self) -> bytes:
        def footer(canvas: Any, document: Any) -> None:
            canvas.setFont("Plain", 7)
            canvas.drawString(20 * mm, 10 * mm, f"{self._footer} Page {document.page}.")

        file = BytesIO()
        margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), 18 * mm)
        document = SimpleDocTemplate(file, pagesize=A4, title=self._title, creator="RSN", **margins)  # type: ignore[arg-type]
        parts = [_as_image(one) if isinstance(one, Figure) else one for one in self._parts]
        document.build(parts, onFirstPage=footer, onLaterPages=footer)
        return file.getvalue()


def _as_image(figure: Figure) -> Image:
    picture = BytesIO()
    figure.savefig(picture, format="png", dpi=170)
    return Image(picture, *(72 * figure.get_size_inches()))
