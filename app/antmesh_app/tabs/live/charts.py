"""The charts under the pictures. Each heads itself, with a legend of what it has to show just now."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any, ClassVar, NamedTuple

import numpy as np
from bokeh.models import NumeralTickFormatter

from antmesh import Snapshot
from antmesh.arrays import Floats, Longs
from antmesh.picture.palette import part_colours
from antmesh.runs.run import Change
from antmesh.runs.sandbox import GESTURES
from antmesh_app.session.fresh import Comparison
from antmesh_app.session.history import Point
from antmesh_app.session.peers import Peer
from antmesh_app.tabs.live.figures import FEWEST_PEERS
from antmesh_app.views.chart import Chart, band, boxes, curve, strokes, words
from antmesh_app.widgets import flex
from antmesh_app.widgets.legend import ORIGINAL, PEERS, Key, heading_html, text_pane

_BAND = 0.1, 0.9
_BAND_POINTS = 80


class Past(NamedTuple):
    """All that the charts draw from."""

    snapshot: Snapshot
    extent: tuple[int, int]
    points: Sequence[Point]
    original: Sequence[Point]
    changes: Sequence[Change]
    cursor: int | None
    reference: int | None
    comparisons: Sequence[Comparison]
    peers: Sequence[Peer]
    allowed_imbalance: float
    load_limits: Longs


class LiveChart(Chart):
    TITLE: ClassVar[str]
    KEYS: ClassVar[dict[str, Key]]
    """By layer."""

    def __init__(self, layers: dict[str, Any], share: int, style: str) -> None:
        super().__init__(layers)
        self.figure.yaxis.formatter = NumeralTickFormatter(format=style)
        self.figure.update(min_border_left=38, min_border_right=12)
        self._heading = text_pane(heading_html(self.TITLE), 1.2)
        self.box = flex.column(self._heading, flex=f"{share} 1 0")

    def draw(self, past: Past | None) -> None:
        if len(self.box) == 1:  # Axes would be measured again and again while the page is being built.
            self.box.append(self.pane)
        self.clear() if past is None else self._plot(past)
        self._heading.object = heading_html(
            self.TITLE, tuple(key for name, key in self._keys() if self._shows(name))
        )

    def _keys(self) -> list[tuple[str, Key]]:
        return list(self.KEYS.items())

    def _plot(self, past: Past) -> None:
        raise NotImplementedError

    def _shows(self, layer: str) -> bool:
        data = self.layers[layer].data_source.data
        return bool(np.isfinite(next(data[name] for name in ("y", "y0", "top") if name in data)).any())


class StripChart(LiveChart):
    """A figure against ticks, for the run and for the original of a twin. `name` begins its layers' names."""

    def __init__(self, name: str, under: dict[str, Any], share: int, style: str) -> None:
        self._name = name
        layers = {
            f"{name} marks": (strokes(line_dash="dotted", line_width=1.5), "accent"),
            f"{name} original": (curve(line_width=1.5), ORIGINAL),
            name: (curve(line_width=1.5), "ink"),
            f"{name} cursor": (strokes(line_width=2), "accent"),
        }
        super().__init__(under | layers, share, style)
        self.figure.xaxis.formatter = NumeralTickFormatter(format="0.[00]a")

    def _keys(self) -> list[tuple[str, Key]]:
        original = Key("original line", "original", "The run that was left as it was.")
        if not self._shows(f"{self._name} original"):
            return super()._keys()
        twin = Key("line", "twin", "The run that the sliders act on.")
        return list((self.KEYS | {self._name: twin, f"{self._name} original": original}).items())

    def _lines(self, past: Past, own: Floats, original: Floats, low: float, high: float) -> list[Change]:
        """`own` and `original` have a row of ticks and one of values. Returns the changes that are marked."""
        self.frame(past.extent, (low, high))
        for layer, (ticks, values) in ((self._name, own), (f"{self._name} original", original)):
            self.feed(layer, x=ticks, y=np.minimum(values, 2 * high))
        upright, marks = [] if past.cursor is None else [past.cursor], _marks(past)
        self.feed(f"{self._name} cursor", x0=upright, x1=upright, y0=low, y1=high)
        at = np.array([mark.tick for mark in marks])
        self.feed(f"{self._name} marks", x0=at, x1=at, y0=low, y1=high)
        return marks


class CutChart(StripChart):
    TITLE = "Cut"
    KEYS: ClassVar[dict[str, Key]] = {
        "cut": Key("line", "now", "The cut of the partition that is being worked on."),
        "best": Key(
            "accent line", "best", "The lowest cut of a balanced partition of the whole mesh so far."
        ),
        "peers": Key(
            "peers", "other seeds", "Where eight in ten runs with these settings and other seeds lie."
        ),
        "reference": Key(
            "dashes", "multilevel", "The cut of the classical multilevel method, on the same problem."
        ),
        "fresh cut": Key(
            "dashes", "fresh", "The cut of a new multilevel partition of the load at that moment."
        ),
        "levels": Key(
            "band", "levels", "Each band is a level, from the coarsest to level 1, the mesh itself."
        ),
        "cut marks": Key("upright", "slider", "A slider was moved here, or a region scrambled."),
    }

    def __init__(self) -> None:
        under = {
            "levels": (boxes(fill_alpha=0.08), "muted"),
            "peers": (band(fill_alpha=0.28), PEERS),
            "level names": (words(text_baseline="bottom"), "muted"),
            "reference": (strokes(line_dash="dashed", line_width=1.5), "muted"),
            "fresh cut": (curve(line_dash="dashed", line_width=1.5), "muted"),
            "best": (curve(line_width=2.5), "accent"),
            "changes": (words(text_align="left", text_baseline="top"), "accent"),
        }
        super().__init__("cut", under, 7, "0,0")
        self._band: tuple[Sequence[Peer], object, Floats] = (), None, np.empty((3, 0))

    def _plot(self, past: Past) -> None:
        (ticks, cuts, best, levels), (first, end) = (
            _rows(past.points, "cut", "best_cut", "level"),
            past.extent,
        )
        original, fresh = _rows(past.original, "cut"), _rows(past.comparisons, "fresh_cut")
        line = [] if past.reference is None else [past.reference]
        if past.peers is not self._band[0] or past.extent != self._band[1]:
            self._band = past.peers, past.extent, _peer_band(past)
        across, lower, upper = self._band[2]
        marked = [
            *best[np.isfinite(best)][-1:],
            *line,
            *fresh[1],
            *lower[-1:],
            *upper[-1:],
            *original[1, -1:],
        ]
        low, high = _cut_range(cuts, marked, past.snapshot.load is not None)
        marks = self._lines(past, np.array([ticks, cuts]), original, low, high)
        self.feed("best", x=ticks.repeat(2)[1:], y=np.minimum(best, 2 * high).repeat(2)[:-1])
        self.feed(
            "peers", x=np.append(across, across[::-1]), y=np.append(lower, upper[::-1]).clip(0, 2 * high)
        )
        self.feed("reference", x0=first, x1=end, y0=line, y1=line)
        self.feed("fresh cut", x=fresh[0], y=fresh[1])
        self._draw_levels(ticks, levels * (past.snapshot.load is None), end, low, high)
        heights = high - (high - low) * 0.17 * (np.arange(len(marks)) % 3)
        texts = np.array([_label(mark) for mark in marks], str)
        self.feed("changes", x=np.array([mark.tick for mark in marks]), y=heights, text=texts)

    def _draw_levels(self, ticks: Floats, levels: Floats, end: int, low: float, high: float) -> None:
        firsts = np.flatnonzero(np.diff(levels, prepend=-1))
        left, level = ticks[firsts], levels[firsts].astype(int) + 1
        right = np.append(left[1:], ticks[-1])
        odd, named = level % 2 == 0, (right - left > end / 50) & levels.any()
        self.feed("levels", left=left[odd], right=right[odd], bottom=low, top=high)
        middles = (left + right)[named] / 2
        self.feed("level names", x=middles, y=low + 0.02 * (high - low), text=level[named].astype(str))


class ImbalanceChart(StripChart):
    TITLE = "Imbalance"
    KEYS: ClassVar[dict[str, Key]] = {
        "allowed": Key("dashes", "allowed", "The imbalance that was asked for.")
    }

    def __init__(self) -> None:
        allowed = strokes(line_dash="dashed", line_width=1.5), "muted"
        super().__init__("imbalance", {"allowed": allowed}, 4, "0%")
        self.figure.yaxis[0].ticker.min_interval = 0.01

    def _plot(self, past: Past) -> None:
        own, original = _rows(past.points, "imbalance"), _rows(past.original, "imbalance")
        limit = past.allowed_imbalance
        self._lines(past, own, original, 0, 1.1 * max(0.1, 2 * limit, *own[1], *original[1]))
        self.feed("allowed", x0=past.extent[0], x1=past.extent[1], y0=limit, y1=limit)


class MovedChart(StripChart):
    TITLE = "Moved"
    KEYS: ClassVar[dict[str, Key]] = {
        "moved": Key("line", "ants", "How many elements changed part, from one fresh partition to the next."),
        "fresh moves": Key(
            "dashes", "fresh", "How many the fresh partitions would have moved, numbered at their best."
        ),
    }

    def __init__(self) -> None:
        fresh = curve(line_dash="dashed", line_width=1.5), "muted"
        super().__init__("moved", {"fresh moves": fresh}, 4, "0.[0]a")

    def _plot(self, past: Past) -> None:
        rows = _rows(past.comparisons, "moved", "original_moved", "fresh_moved")
        self._lines(past, rows[[0, 1]], rows[[0, 2]], 0, 1.1 * np.nan_to_num(rows[1:]).max(initial=10))
        self.feed("fresh moves", x=rows[0], y=rows[3])


class SizeChart(LiveChart):
    TITLE = "Part sizes"
    KEYS: ClassVar[dict[str, Key]] = {
        "sizes": Key(
            "part", "weight, by part", "How many elements each part has, or a bar for each of its weights."
        ),
        "limits": Key("line", "limit", "The most that a part may weigh."),
    }

    def __init__(self) -> None:
        super().__init__(
            {"sizes": (boxes(), "colour"), "limits": (strokes(line_width=1.5), "ink")}, 3, "0.[0]a"
        )

    def _plot(self, past: Past) -> None:
        loads, limits = past.snapshot.part_loads.astype(float), past.snapshot.limits[:, None]
        if several := loads.shape[1] > 1:  # They have no unit in common, so each is a share of its limit.
            loads, limits = loads / np.maximum(past.load_limits, 1), np.ones_like(limits)
        self.figure.yaxis[0].formatter.format = "0%" if several else "0.[0]a"
        parts, width = np.arange(len(loads)), 0.8 / loads.shape[1]
        limited = parts if len(parts) == len(limits) else parts[:0]
        self.frame((-0.6, len(parts) - 0.4), (0, max(1.25 * limits.max(), 1.02 * loads.max())))
        left = (parts[:, None] - 0.4 + width * np.arange(loads.shape[1])).ravel()
        colour = np.repeat(part_colours(len(parts)), loads.shape[1]).tolist()
        right = left + width * (0.85 if several else 1)
        self.feed("sizes", left=left, right=right, bottom=0, top=loads.ravel(), colour=colour)
        self.feed("limits", x0=limited - 0.5, x1=limited + 0.5, y0=limits[limited, 0], y1=limits[limited, 0])


def _rows(records: Sequence[Any], *names: str) -> Floats:
    """The records' ticks, and a row for each of these fields."""
    return np.array([[getattr(each, name) for each in records] for name in ("ticks", *names)], np.float64)


def _marks(past: Past) -> list[Change]:
    """One mark for each drag of a slider, with the value that it ended on, and for each scrambling."""
    first, last = past.extent
    marks: list[Change] = []
    following = last
    for change in takewhile(lambda change: change.tick > first, reversed(past.changes)):
        if change.name not in GESTURES or change.name == "scramble":
            if not (
                marks and marks[-1].name == change.name and following - change.tick <= (last - first) / 30
            ):
                marks.append(change)
            following = change.tick
    return marks[::-1]


def _label(mark: Change) -> str:
    return f" {mark.name}" if mark.name in GESTURES else f" {mark.name.replace('_', ' ')} {mark.value:g}"


def _peer_band(past: Past) -> Floats:
    """Ticks, and the band's lower and upper edge. A sandbox's is level, from the runs' later half."""
    if len(past.peers) < FEWEST_PEERS:
        return np.empty((3, 0))
    if past.snapshot.load is not None:
        edges = np.nanquantile(
            np.concatenate([peer.cuts[len(peer.cuts) // 2 :] for peer in past.peers]), _BAND
        )
        return np.array([past.extent, *np.repeat(edges[:, None], 2, axis=1)])
    ticks = np.linspace(*past.extent, _BAND_POINTS)
    cuts = np.array([np.interp(ticks, peer.ticks, peer.cuts, np.nan, peer.cut) for peer in past.peers])
    known = np.isfinite(cuts).mean(axis=0) > 0.7
    # Only the stretch since the last gathering, as the band has one outline.
    known[: np.flatnonzero(~known).max(initial=0)] = False
    # By hand, since `nanquantile` would go through the columns one by one. NaN sorts last.
    ordered = np.sort(cuts[:, known], axis=0)
    places = np.outer(_BAND, np.isfinite(ordered).sum(axis=0) - 1)
    below, above = (np.take_along_axis(ordered, f(places).astype(int), 0) for f in (np.floor, np.ceil))
    return np.vstack([ticks[known], below + (above - below) * (places % 1)])


def _cut_range(cuts: Floats, marked: Sequence[float], whole: bool) -> tuple[float, float]:
    """A random start cuts many times more than what follows, so the axis leaves it above its top."""
    known, shown = cuts[np.isfinite(cuts)], [each for each in marked if np.isfinite(each)]
    if len(known):
        shown += [known.min(), known[-1], min(known.max(), (5 if whole else 2) * np.median(known))]
    low, high = min(shown, default=0), max(shown, default=10)
    margin = max(high - low, 0.2 * high, 4)
    return max(0.0, low - 0.25 * margin), high + 0.12 * margin
