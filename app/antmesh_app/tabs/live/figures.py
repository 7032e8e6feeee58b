"""The figures under the pictures: the cut and its rank among other seeds, and the method's gauges."""

from collections.abc import Sequence
from typing import Any

from antmesh import Snapshot
from antmesh.runs.gauges import Gauge, Rate
from antmesh_app.session.history import Point
from antmesh_app.session.peers import moved_midway
from antmesh_app.session.state import TabState

TREND_POINTS = 24
FEWEST_PEERS = 5
_STRIDES = 60
"""A gauge's value is its mean over one of this many stretches of the chart."""


def figures(state: TabState, peer_cuts: Sequence[float]) -> dict[str, Any]:
    snapshot, playback = state.snapshot, state.playback
    if snapshot is None or playback is None:
        return {"phase": "preparing", "message": "The run is being set up."}
    shown: dict[str, Any] = {"phase": snapshot.phase, "message": _message(state, snapshot, peer_cuts)}
    if snapshot.phase != "ready" and snapshot.load is None:
        shown["level"] = f"level {snapshot.level + 1} of {snapshot.levels}"
    if snapshot.part_weights.any():
        over = snapshot.imbalance > state.settings.imbalance + 1e-9
        shown |= {"cut": f"{snapshot.cut:,}", "imbalance": f"{snapshot.imbalance:.1%}", "over": over}
    if snapshot.ticks and not snapshot.done:
        first, last = playback.extent
        points = _sampled(playback.driver.history.points, snapshot.ticks, (last - first) / _STRIDES)
        shown["gauges"] = [_gauge(gauge, points) for gauge in state.run.gauges]
    return shown


def rank(cut: float, peer_cuts: Sequence[float]) -> str:
    ties = sum(other == cut for other in peer_cuts)
    better = f"better than {sum(other > cut for other in peer_cuts)} of {len(peer_cuts)} seeds"
    return better + f", and level with {ties}" * bool(ties)


def _message(state: TabState, snapshot: Snapshot, peer_cuts: Sequence[float]) -> str:
    if snapshot.phase == "ready":
        if snapshot.load is not None:
            return "Press Play: the hot spot wanders, and the colonies must keep the load even."
        given = state.settings.initial is not None
        return "Press Play to improve this partition." if given else "Press Play to split the mesh."
    if snapshot.done and moved_midway(state):
        return (
            "Finished. The sliders have moved since the start, so this run is not ranked among other seeds."
        )
    if snapshot.done and snapshot.best_cut is not None and len(peer_cuts) >= FEWEST_PEERS:
        return f"Finished: {rank(snapshot.cut, peer_cuts)}. Only luck tells them apart."
    return snapshot.message


def _sampled(points: Sequence[Point], now: int, stride: float) -> list[Point]:
    """Points at least `stride` ticks apart, which end at the moment on show."""
    chosen: list[Point] = []
    for point in reversed(points):
        if point.ticks <= (chosen[-1].ticks - stride if chosen else now) and len(chosen) <= TREND_POINTS:
            chosen.append(point)
    return chosen[::-1]


def _gauge(gauge: Gauge, points: Sequence[Point]) -> list[Any]:
    trend, before = [], Rate(0, 0)
    for reading in (point.readings.get(gauge.name) for point in points):
        if isinstance(reading, Rate):
            if reading.chances > before.chances:
                trend.append((reading.events - before.events) / (reading.chances - before.chances))
            before = reading
        elif reading is not None:
            trend.append(reading)
    line = [float(f"{value:.3g}") for value in trend[-TREND_POINTS:]]
    return [gauge.name, gauge.meaning, format(trend[-1], gauge.style) if trend else "–", line]
