"""Slow work on threads, with its outcome handed back on the page's thread."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from antmesh import InputError

log = logging.getLogger("antmesh")

Label = str | Callable[[], str]


@dataclass(eq=False)
class Job:
    then: Callable[[Any], object] | None
    label: Label
    outcome: Future[Any] = field(default_factory=Future)


class Jobs:
    def __init__(self, report: Callable[[Exception], object]) -> None:
        self._report = report
        self._jobs: list[Job] = []

    def __len__(self) -> int:
        return len(self._jobs)

    @property
    def label(self) -> str:
        """What the newest job that has a label is doing."""
        label = next((job.label for job in reversed(self._jobs) if job.label), "")
        return label if isinstance(label, str) else label()

    def start(self, work: Callable[[], Any], then: Callable[[Any], object] | None, label: Label) -> Job:
        job = Job(then, label)
        self._jobs.append(job)
        threading.Thread(target=_settle, args=(job.outcome, work), name="antmesh-job", daemon=True).start()
        return job

    def forget(self, job: Job | None) -> None:
        """Let a job that has been overtaken end unheard."""
        self._jobs = [other for other in self._jobs if other is not job]

    def forget_all(self) -> None:
        self._jobs = []

    def deliver(self) -> None:
        while job := next((job for job in self._jobs if job.outcome.done()), None):
            self.forget(job)
            try:
                value = job.outcome.result()
                if job.then is not None:
                    job.then(value)
            except Exception as error:
                self._report(error)


def explain(error: Exception) -> str:
    """A message for the page. A fault of ours also goes to the server's log."""
    if isinstance(error, InputError):
        return str(error)
    log.error("Unexpected error", exc_info=error)
    return f"Something went wrong ({type(error).__name__}: {error}). Reset starts the run again."


def _settle(outcome: Future[Any], work: Callable[[], Any]) -> None:
    try:
        outcome.set_result(work())
    except Exception as error:
        outcome.set_exception(error)
    except SystemExit as error:
        outcome.set_exception(RuntimeError(f"the work exited with {error.code}"))
