"""What can take part in a race: our methods, and the peers that are installed."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import antmesh
from antmesh import InputError, Model
from antmesh.arrays import Ints
from antmesh.graph.metrics import imbalance_of
from antmesh.methods import METHODS, run_class
from antmesh.peers import PEERS, PeerProcess, PeerResult, check_peer, installed_peers
from antmesh.runs.demands import check_method
from antmesh.runs.outcome import Outcome, assess
from antmesh.runs.problem import Problem

_WAIT = 0.05


class Entry(NamedTuple):
    method: str
    settings: str = ""
    """Such as "alpha=2 seed=7"."""

    @property
    def title(self) -> str:
        return choices()[self.method]


class Standing(NamedTuple):
    labels: Ints
    cut: int | None
    """That of the best valid partition, or until there is one, of the present state."""
    valid: bool
    imbalance: float
    seconds: float
    done: bool
    remark: str = ""


def choices() -> dict[str, str]:
    ours = {name: method.title for name, method in METHODS.items()}
    return ours | {name: PEERS[name].title for name in installed_peers()}


def format_settings(params: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={str(value).lower()}" for name, value in params.items())


def parse_settings(text: str) -> dict[str, str]:
    words = re.sub(r"\s*=\s*", "=", text).replace(",", " ").replace(";", " ").split()
    for word in words:
        if not re.fullmatch(r"[^=]+=[^=]+", word):
            raise InputError(f"Settings are written as name=value, such as alpha=2 seed=7, not {word!r}.")
    return dict(word.split("=") for word in words)  # type: ignore[misc]


def enter(entry: Entry, model: Model, problem: Problem, seconds: float) -> "Entrant":
    """An entrant that has been checked, but has not compiled or started anything."""
    params = parse_settings(entry.settings)
    seed = params.pop("seed", str(problem.seed))
    if not re.fullmatch(r"[0-9]{1,18}", seed):
        raise InputError(f"seed must be a whole number from 0, not {seed!r}.")
    problem = replace(problem, seed=int(seed), time_limit=seconds, threads=1, endless=False)
    check_method(entry.method, problem.demands)
    kind = PeerEntrant if entry.method in PEERS else OwnEntrant
    return kind(entry.method, replace(model, graph=problem.graph, loads=problem.loads), problem, params)


class Entrant(ABC):
    def __init__(self, method: str, model: Model, problem: Problem) -> None:
        self.method, self.model, self.problem = method, model, problem
        self.seconds, self.done = 0.0, False

    @abstractmethod
    def prepare(self) -> None:
        """Do the slow things that do not count as its time."""

    @abstractmethod
    def advance(self, stopped: Callable[[], bool]) -> None:
        """Compute for a little while, or as long as one indivisible step takes."""

    @abstractmethod
    def standing(self, final: bool) -> Standing: ...

    def close(self) -> None:  # noqa: B027
        """Release what it holds."""


class OwnEntrant(Entrant):
    def __init__(self, method: str, model: Model, problem: Problem, params: Mapping[str, object]) -> None:
        super().__init__(method, model, problem)
        self._kind = run_class(method)
        self._params = self._kind.parameters.checked(params)

    def prepare(self) -> None:
        self._kind.compile(self.problem)
        self._run: antmesh.Run[Any] = self._kind(self.model, self.problem, self._params)

    def advance(self, stopped: Callable[[], bool]) -> None:
        self._run.step()
        self.seconds, self.done = self._run.seconds, self._run.done

    def standing(self, final: bool) -> Standing:
        if self.done or (final and self.seconds):
            result = self._run.result()
            remark = "" if result.balanced else "not balanced"
            return Standing(
                result.labels, result.cut, result.balanced, result.imbalance, self.seconds, True, remark
            )
        now = self._run.snapshot()
        valid, whole = now.best_cut is not None, now.level_labels.min() >= 0
        cut = now.best_cut if valid else now.cut if whole else None
        return Standing(now.labels, cut, valid, now.imbalance, self.seconds, final, now.phase)


class PeerEntrant(Entrant):
    """A peer has no time limit, so it runs with one seed after another, and its best run counts."""

    def __init__(self, method: str, model: Model, problem: Problem, params: Mapping[str, object]) -> None:
        super().__init__(method, model, problem)
        if params:
            raise InputError(f"{PEERS[method].title} takes no setting here but seed.")
        self._targets = problem.targets.astype(float) if np.ptp(problem.targets) else None
        check_peer(method, problem.graph, self._targets is not None)
        self._process: PeerProcess | None = None
        self._asker = ThreadPoolExecutor(1, "antmesh-peer")
        self._answer: Future[PeerResult] | None = None
        self._best: Outcome | None = None
        self._runs, self._spent = 0, 0.0

    def prepare(self) -> None:
        problem = self.problem
        self._process = PeerProcess(self.method, problem.graph, problem.k, problem.imbalance, self._targets)

    def advance(self, stopped: Callable[[], bool]) -> None:
        assert self._process is not None and self.problem.time_limit is not None
        limit = self.problem.time_limit
        answer = self._answer = self._answer or self._asker.submit(
            self._process.partition, self.problem.seed + self._runs
        )
        # The others wait too, lest they share a core with it; but not once its time is up.
        while not wait([answer], _WAIT).done:
            self.seconds += _WAIT
            if stopped() or self.seconds >= limit:
                return
        self._answer, (labels, seconds) = None, answer.result()
        self._runs, self._spent = self._runs + 1, self._spent + seconds
        outcome = assess(self.problem, labels)
        if self._best is None or outcome.rank < self._best.rank:
            self._best = outcome
        self.seconds = self._spent
        self.done = self._spent * (1 + 1 / self._runs) > limit or self._runs >= 1000 or self.problem.k == 1

    def standing(self, final: bool) -> Standing:
        best, done = self._best, self.done or final
        if best is None:
            nobody = np.full(self.problem.graph.vertex_count, -1, np.int32)
            return Standing(nobody, None, False, 0, self.seconds, done, "stopped" if done else "first run")
        valid = best.balanced and len(np.unique(best.labels)) == self.problem.k
        remarks = [f"best of {self._runs:,}" if self._runs > 1 else "one run"]
        remarks += ["not balanced"] * (not valid) + ["in pieces"] * (best.strays > 0)
        remarks += ["over time"] * (self._spent > 1.1 * (self.problem.time_limit or 0))
        imbalance = imbalance_of(best.weights, self.problem.targets)
        return Standing(best.labels, best.cut, valid, imbalance, self._spent, done, ", ".join(remarks))

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._asker.shutdown()
            self._process.close()
