"""Headings and legends, with their symbols drawn in the page's own colours."""

from html import escape
from typing import Any, NamedTuple

import panel as pn

from antmesh.picture.palette import ACCENT, GLOW, LIGHT, part_colour
from antmesh_app.widgets import STYLE

PEERS, ORIGINAL = "#5b9bd5", "#14a38b"
"""In charts: the band of other seeds, and the run that a twin left behind."""
_PART, _OTHER = part_colour(0), part_colour(1)
_ANT = (
    '<g stroke="var(--ink)" stroke-width=".7"><path d="m4 3.5 7 9m0-9-7 9m3.5-9v9"/>'
    f'<g fill="{_PART}"><ellipse cx="3.5" cy="8" rx="3" ry="2.2"/><circle cx="7.5" cy="8" r="1.3"/>'
    '<circle cx="10.5" cy="8" r="1.7"/></g></g>'
)
_LINE = '<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}"/>'
_DOT = '<circle cx="8" cy="8" r="{}" fill="{}"/>'
_RING = '<circle cx="8" cy="8" r="{}" fill="none" stroke="{}" stroke-width="1.6"/>'
_PATCH = '<rect x="1" y="2" width="14" height="12" rx="2" fill="{}" opacity="{}"/>'

SYMBOLS = {
    "part": f'<path d="M1 2h7v12H1z" fill="{_PART}"/><path d="M8 2h7v12H8z" fill="{_OTHER}"/>',
    "unowned": _PATCH.format("var(--muted)", 0.3),
    "strong": _PATCH.format(_PART, 1),
    "pale": _PATCH.format(_PART, 0.3),
    "accented": _PATCH.format(ACCENT, 1),
    "glow": _PATCH.format(_PART, 1) + _DOT.format(5, f"{GLOW}66") + _DOT.format(2.8, GLOW),
    "peers": _PATCH.format(PEERS, 0.3),
    "band": _PATCH.format("var(--muted)", 0.18),
    "grey bar": _PATCH.format("var(--muted)", 0.25),
    "accent bar": _PATCH.format("var(--accent)", 0.56),
    "fade": "".join(
        f'<path d="M{1 + 5 * step} 3h5v10h-5z" fill="{_PART}" opacity="{opacity}"/>'
        for step, opacity in enumerate((0.2, 0.55, 1))
    ),
    "cut": _PATCH.format(_OTHER, 1) + _LINE.format("m2 11 4-6 4 6 4-6", LIGHT.ink, 2, 0),
    "cluster": _LINE.format("m2 5 6-3 6 4-2 7H4z", "var(--muted)", 1, 0),
    "line": _LINE.format("M1 8h14", "var(--ink)", 2, 0),
    "accent line": _LINE.format("M1 8h14", "var(--accent)", 2, 0),
    "original line": _LINE.format("M1 8h14", ORIGINAL, 2, 0),
    "thin line": _LINE.format("M1 8h14", "var(--muted)", 1, 0),
    "dashes": _LINE.format("M1 8h14", "var(--muted)", 1.5, "4 2"),
    "upright": _LINE.format("M8 1v14", "var(--accent)", 1.5, "2 2"),
    "nest": f'<path d="m8 1 6 3.5v7L8 15l-6-3.5v-7z" fill="{_PART}" stroke="var(--ink)"/>',
    "ant": _ANT,
    "carrier": _ANT + '<circle cx="13.5" cy="8" r="2" fill="#fff" stroke="var(--ink)" stroke-width=".7"/>',
    "dot": _DOT.format(2.5, _PART),
    "pin": _DOT.format(3.8, "var(--ink)") + _DOT.format(2.8, _OTHER),
    "ink dot": _DOT.format(4, "var(--ink)"),
    "grey dot": _DOT.format(4.5, "var(--muted)"),
    "pale dot": _DOT.format(4, "var(--rule)"),
    "theme ring": _RING.format(5.5, "var(--accent)"),
    "accent dot": _DOT.format(4.5, "var(--accent)"),
    "ring": _RING.format(5.5, _PART),
    "ink ring": _RING.format(5.5, "var(--ink)"),
    "accent ring": _RING.format(4.5, ACCENT),
    "cross": _LINE.format("m4 4 8 8m0-8-8 8", ACCENT, 1.8, 0),
}


class Key(NamedTuple):
    symbol: str
    label: str
    meaning: str


def legend_html(keys: tuple[Key, ...]) -> str:
    entries = (
        f'<span title="{escape(meaning)}"><svg viewBox="0 0 16 16">{SYMBOLS[symbol]}</svg>{label}</span>'
        for symbol, label, meaning in keys
    )
    return f'<div class="legend">{"".join(entries)}</div>'


def heading_html(title: str, beside: str | tuple[Key, ...] = "") -> str:
    rest = (
        f'<span title="{escape(beside)}">{escape(beside)}</span>'
        if isinstance(beside, str)
        else legend_html(beside)
    )
    return f'<div class="heading"><b>{escape(title)}</b>{rest}</div>'


def text_pane(html: str = "", lines: float | None = None, **params: Any) -> pn.pane.HTML:
    """A pane in the page's style, `lines` high. What users named must be escaped before it goes in."""
    styles = {"min-width": "0"} | ({"height": f"{1.35 * lines}em", "overflow": "hidden"} if lines else {})
    styles |= params.pop("styles", {})
    options = {"margin": 0, "sizing_mode": "stretch_width", "disable_math": True, **params}
    return pn.pane.HTML(html, stylesheets=[STYLE], styles=styles, **options)
