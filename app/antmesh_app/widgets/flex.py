"""Rows and columns that fill their place, and may shrink below their content's size."""

from typing import Any

import panel as pn

_SHRINKS = {"min-width": "0", "min-height": "0"}


def column(*parts: Any, **styles: str) -> pn.Column:
    return pn.Column(*parts, sizing_mode="stretch_both", margin=0, styles=_SHRINKS | styles)


def row(*parts: Any, **styles: str) -> pn.Row:
    return pn.Row(*parts, sizing_mode="stretch_both", margin=0, styles=_SHRINKS | styles)
