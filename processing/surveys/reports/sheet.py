"""Figures side by side in one Plotly figure, for a command's --plot."""

from collections.abc import Sequence
from typing import Any

from plotly.subplots import make_subplots

from processing.surveys.reports.figures import Figure, as_text

_COLOURS = {
    "--accent": "#17607d",
    "--s": "#bf4509",
    "--event": "#b93a6b",
    "--good": "#1b6b3e",
    "--ink": "#1a2229",
    "--quiet": "#59656f",
    "--edge": "#87919a",
    "--line": "#dde1e4",
    "--surface": "#ffffff",
}
_ROW_PX = 400


def sheet_of(figures: Sequence[Figure]) -> Any:
    rows = max(1, (len(figures) + 1) // 2)
    specs = [[{"type": "xy"}, {"type": "xy"}] for _ in range(rows)]
    for n, one in enumerate(figures):
        specs[n // 2][n % 2]["type"] = "polar" if one.shape == "rose" else "xy"
    titles = [
        f"<b>{as_text(one.title)}</b><br><sup>{as_text(one.caption)}</sup><br> " for one in figures
    ]
    spacing = {"horizontal_spacing": 0.14, "vertical_spacing": 0.36 / rows}
    sheet = make_subplots(rows, 2, specs=specs, subplot_titles=titles, **spacing)
    for n, one in enumerate(figures):
        _draw(sheet, one, {"row": n // 2 + 1, "col": n % 2 + 1}, f"legend{n + 2}")
    return sheet.update_annotations(font_size=13).update_layout(height=_ROW_PX * rows + 100)


def _draw(sheet: Any, figure: Figure, cell: dict[str, int], legend: str) -> None:
    layout, plot = _coloured(figure.layout), sheet.get_subplot(**cell)
    if figure.shape == "rose":
        plot.update(layout["polar"])
        across, up = plot.domain.x, plot.domain.y
    else:
        plot.xaxis.update(layout["xaxis"])
        plot.yaxis.update(layout["yaxis"])
        plot.yaxis.scaleanchor = plot.yaxis.scaleanchor and plot.yaxis.anchor
        across, up = plot.xaxis.domain, plot.yaxis.domain
    is_listed = layout.get("showlegend", figure.shape == "rose")
    sheet.update_layout({legend: {"x": across[1], "y": up[1], "yanchor": "top", "font_size": 10}})
    for trace in _coloured(figure.data):
        if "colorbar" in trace:
            trace["colorbar"] |= {"x": across[1], "y": sum(up) / 2, "len": up[1] - up[0]}
        else:
            trace |= {"legend": legend, "showlegend": is_listed and trace.get("showlegend", True)}
        sheet.add_trace(trace, **cell)


def _coloured(plain: Any) -> Any:
    if isinstance(plain, dict):
        return {name: _coloured(value) for name, value in plain.items()}
    if isinstance(plain, list) and plain and isinstance(plain[0], dict):
        return [_coloured(one) for one in plain]
    return _COLOURS.get(plain, plain) if isinstance(plain, str) else plain
