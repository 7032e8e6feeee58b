"""A report as the figures, tables and matrix of the page."""

from typing import Any

from antmesh.picture.palette import part_colours
from antmesh.report.figures import MEANINGS, Figures

_TOTALS = {
    "cut": "cut",
    "imbalance": "imbalance",
    "volume": "volume",
    "border": "border",
    "shared_nodes": "shared nodes",
    "interfaces": "interfaces",
    "max_neighbours": "neighbours",
    "pieces": "pieces",
}
_COLUMNS = {
    "weight": "Weight",
    "cut": "Cut",
    "volume": "Vol.",
    "border": "Border",
    "shared_nodes": "Nodes",
    "neighbours": "Nbrs",
    "pieces": "Pieces",
}


def tables(report: Figures, targets: list[int]) -> dict[str, Any]:
    totals, parts, interfaces = report.totals(), report.parts, report.interfaces
    texts = {name: _text(totals[name]) for name in _TOTALS}
    texts["max_neighbours"] = f"≤ {texts['max_neighbours']}"
    columns = [name for name in _COLUMNS if name in parts]
    rows = [[f"{parts[name][part]:,}" for name in columns] for part in range(report.k)]
    heads = [[_COLUMNS[name], MEANINGS[name]] for name in columns]
    heads.insert(1, ["Imb.", "How far the part's weight is from its target."])
    for row, weight, target in zip(rows, parts["weight"], targets, strict=True):
        row.insert(1, f"{weight / max(target, 1) - 1:+.1%}".replace("-", "−"))
    return {
        "totals": [[name, label, texts[name], MEANINGS[name]] for name, label in _TOTALS.items()],
        "colours": part_colours(report.k),
        "heads": heads,
        "parts": rows,
        "broken": (parts["pieces"] > 1).tolist(),
        "interfaces": list(
            zip(*(interfaces[name].tolist() for name in ("first", "second", "cut")), strict=True)
        ),
    }


def _text(figure: float | None) -> str:
    return "–" if figure is None else f"{figure:.1%}" if isinstance(figure, float) else f"{figure:,}"
