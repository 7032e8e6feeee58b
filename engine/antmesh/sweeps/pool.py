"""A few processes at low priority, which make whatever runs their clients want just now."""

import logging
import math
import time
from collections import deque
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from threading import Condition, Thread

from antmesh.errors import InputError
from antmesh.sweeps.trials import Bench, Request
from antmesh.sweeps.worker import Worker

log = logging.getLogger(__name__)

IDLE_SECONDS = 120.0
"""A process that has had nothing to do for this long ends."""
_TURN_SECONDS = 1.0
"""Clients take turns, but not run by run: a change of model has to be sent to the process."""


@dataclass(eq=False)
class _Order:
    bench: Bench
    requests: deque[Request]
    cpu_limit: float

    def wants(self, request: Request) -> bool:
        return not request.settled and request.trial.overran < self.cpu_limit


class Pool:
    def __init__(self, size: int) -> None:
        self.size = size
        self._orders: dict[object, _Order] = {}
        self._running: dict[Request, Worker] = {}
        self._claimed: set[Request] = set()
        self._threads, self._turn_began = 0, 0.0
        self._news = Condition()

    def ask(
        self, client: object, bench: Bench, requests: Iterable[Request], cpu_limit: float = math.inf
    ) -> None:
        """Replace what a client wants, most urgent first. Each row goes into its request's trial.

        A run that takes more than `cpu_limit` seconds is dropped, and its trial gets no more.
        """
        with self._news:
            self._orders[client] = order = _Order(bench, deque(requests), cpu_limit)
            for _ in range(min(self.size - self._threads, len(order.requests))):
                self._threads += 1
                Thread(target=self._serve, name="antmesh-pool", daemon=True).start()
            self._news.notify_all()
        self._abandon_unwanted()

    def withdraw(self, client: object) -> None:
        with self._news:
            self._orders.pop(client, None)
        self._abandon_unwanted()

    def _abandon_unwanted(self) -> None:
        with self._news:
            unwanted = [worker for request, worker in self._running.items() if not self._wanted(request)]
        for worker in unwanted:
            worker.abandon()

    def _wanted(self, request: Request) -> bool:
        return any(request in order.requests for order in self._orders.values())

    def _serve(self) -> None:
        """Feed one process, and another if that dies."""
        claim = self._claim()
        while claim is not None:
            try:
                with closing(Worker(low_priority=True)) as worker:
                    while claim is not None:
                        self._run(worker, *claim)
                        claim = self._claim(claim[1])
            except Exception as failure:
                assert claim is not None
                self._blame(claim[1], failure)
                claim = self._claim(claim[1])

    def _run(self, worker: Worker, order: _Order, request: Request) -> None:
        trial, seed = request
        try:
            worker.prepare(order.bench.common)
            with self._news:
                if not self._wanted(request):
                    return
                self._running[request] = worker
            row = worker.run({**trial.params, "seed": seed}, order.cpu_limit)
        except InputError as refusal:
            trial.error = str(refusal)
        except TimeoutError:
            trial.overran = order.cpu_limit
        else:
            if row is not None:
                with self._news:
                    trial.seconds += row["cpu_seconds"]
                    trial.rows[seed] = {name: row[name] for name in row if name not in trial.params}

    def _blame(self, request: Request, failure: Exception) -> None:
        """A process may be killed through no fault of its run, so that gets a second chance."""
        request.trial.crashes += 1
        if request.trial.crashes > 1:
            request.trial.error = f"A run failed: {failure}."
            log.error("A run in the background failed twice.", exc_info=failure)

    def _claim(self, finished: Request | None = None) -> tuple[_Order, Request] | None:
        """The next run to make; None when this thread is to end."""
        with self._news:
            if finished is not None:
                self._claimed.remove(finished)
                self._running.pop(finished, None)
            claim = self._news.wait_for(self._next, IDLE_SECONDS)
            if claim is None:
                self._threads -= 1
            else:
                self._claimed.add(claim[1])
            return claim

    def _next(self) -> tuple[_Order, Request] | None:
        if self._orders and time.monotonic() - self._turn_began > _TURN_SECONDS:
            first = next(iter(self._orders))
            self._orders[first], self._turn_began = self._orders.pop(first), time.monotonic()
        for order in self._orders.values():
            while order.requests and not order.wants(order.requests[0]):
                order.requests.popleft()
            for request in order.requests:
                if order.wants(request) and request not in self._claimed:
                    return order, request
        return None
