"""The page's colours, light and dark."""

from typing import Any, NamedTuple

from bokeh.models import Plot

FONT = "Roboto, Helvetica, Arial, sans-serif"


class Colours(NamedTuple):
    paper: str
    canvas: str
    """Behind pictures."""
    ink: str
    muted: str
    rule: str
    accent: str


LIGHT = Colours("#ffffff", "#f5f4f0", "#1d2330", "#636b7a", "#e1e2e4", "#c2410c")
DARK = Colours("#171a21", "#0f1116", "#e8eaee", "#9aa2b1", "#2c313c", "#fb923c")


def colours(dark: bool) -> Colours:
    return DARK if dark else LIGHT


def material_theme() -> dict[str, Any]:
    """The theme of the widgets. Style sheets read it back as `--mui-palette-*` variables."""
    return {"light": _material(LIGHT), "dark": _material(DARK)}


def _material(shade: Colours) -> dict[str, Any]:
    return {
        "palette": {
            "primary": {"main": shade.accent, "contrastText": shade.paper},
            "background": {"paper": shade.paper, "default": shade.paper},
            "text": {"primary": shade.ink, "secondary": shade.muted},
            "divider": shade.rule,
        },
        "shape": {"borderRadius": 8},
        "typography": {"fontSize": 12.25, "button": {"textTransform": "none", "fontWeight": 600}},
        "components": {
            "MuiButton": {"defaultProps": {"disableElevation": True}},
            "MuiButtonBase": {"defaultProps": {"disableRipple": True}},
        },
    }


def style_chart(chart: Plot, dark: bool, text_size: int = 11) -> None:
    """Give a Bokeh chart quiet axes in the page's colours."""
    shade = colours(dark)
    chart.update(background_fill_color=shade.paper, border_fill_color=shade.paper, outline_line_color=None)
    for axis in chart.axis:
        axis.update(axis_line_color=shade.rule, major_tick_line_color=None, minor_tick_line_color=None)
        axis.update(major_label_text_color=shade.muted, axis_label_text_color=shade.muted)
        axis.update(major_label_text_font=FONT, major_label_text_font_size=f"{text_size}px")
        axis.update(axis_label_text_font=FONT, axis_label_text_font_size=f"{text_size}px")
        axis.update(axis_label_text_font_style="normal", major_label_standoff=0, axis_label_standoff=2)
    for grid in chart.grid:
        grid.update(grid_line_color=shade.rule, grid_line_alpha=0.6)
