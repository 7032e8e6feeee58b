"""A sweep in progress, which a page or a command can poll and cancel."""

import logging
from collections.abc import Generator
from contextlib import closing
from os import PathLike
from pathlib import Path
from threading import Event, Thread
from typing import Self

from antmesh.errors import InputError
from antmesh.sweeps.cluster import run_on_cluster
from antmesh.sweeps.local import run_locally
from antmesh.sweeps.measures import Row
from antmesh.sweeps.plan import Sweep
from antmesh.sweeps.table import Table

log = logging.getLogger(__name__)


class SweepJob:
    """Runs a sweep in the background, skipping the runs that `output` holds already."""

    def __init__(
        self,
        sweep: Sweep,
        workers: int | None = None,
        scheduler: str | None = None,
        output: str | PathLike[str] | None = None,
    ) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"workers must be at least 1, not {workers}.")
        self.failure: Exception | None = None
        self.notices: list[str] = []
        self._workers, self._scheduler = workers, scheduler
        self._output = None if output is None else Path(output).expanduser()
        self._table = Table.of(sweep, self._output)
        self.sweep, self.total = self._table.sweep, sweep.total
        self._rows = [] if self._output is None else self._table.read(self._output)
        if self.sweep.common.settings.keys() - sweep.common.settings.keys():
            self.notices.append(f"{output} was begun with MACO's random mapping, so geometric is off.")
        self._stop, self._ended = Event(), Event()

    @property
    def rows(self) -> list[Row]:
        """The finished runs: the varied values, the seed and the figures of each."""
        return self._rows.copy()

    @property
    def done(self) -> bool:
        """Whether it has ended: finished, cancelled or failed."""
        return self._ended.is_set()

    @property
    def error(self) -> str | None:
        return None if self.failure is None else str(self.failure) or type(self.failure).__name__

    def start(self) -> Self:
        Thread(target=self._work, name="antmesh-sweep", daemon=True).start()
        return self

    def wait(self, seconds: float | None = None) -> bool:
        return self._ended.wait(seconds)

    def cancel(self) -> None:
        """Drop the runs in progress and start no more. The finished ones are kept."""
        self._stop.set()

    def csv(self) -> str:
        return self._table.text(self.rows)

    def _work(self) -> None:
        try:
            self._collect()
        except Exception as failure:
            self.failure = failure
            if not isinstance(failure, InputError):
                log.exception("A sweep failed.")
        finally:
            self._ended.set()

    def _collect(self) -> None:
        finished = set(map(self.sweep.key, self._rows))
        cases = [case for case in self.sweep.cases() if self.sweep.key(case) not in finished]
        if cases:
            with closing(self._runs(cases)) as runs:
                for index, row in enumerate(runs):
                    self._record(row, first=index == 0)
        if self._output is not None and self._rows:
            self._table.write(self._output, self._rows)

    def _runs(self, cases: list[Row]) -> Generator[Row, None, None]:
        if self._scheduler is None:
            return run_locally(self.sweep.common, cases, self._workers, self._stop)
        return run_on_cluster(self.sweep.common, cases, self._scheduler, self._stop, self.notices.append)

    def _record(self, row: Row, first: bool) -> None:
        if self._output is not None:
            if first:  # Writing afresh sheds a torn last line, and puts the columns in our order.
                self._table.write(self._output, self._rows)
            self._table.append(self._output, row)
        self._rows.append(row)
