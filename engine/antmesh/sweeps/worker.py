"""A process that makes a sweep's runs, and the handle by which its parent asks for them."""

import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Lock, Thread
from typing import IO, Any, cast

from antmesh.compiled import progress
from antmesh.sweeps.common import Common
from antmesh.sweeps.measures import Row

LOST = OSError, EOFError, ValueError, pickle.UnpicklingError
"""What talking to a process that has died can raise."""
_NICENESS = 10
# Unlike multiprocessing, this does not run the user's script again in each process.
_COMMAND = sys.executable, "-P", "-c", "from antmesh.sweeps.worker import main; main()"


class WorkerLost(Exception):
    def __str__(self) -> str:
        return "a worker process died, perhaps for want of memory"


class Worker:
    """The process ends with its parent, however that ends: its input is closed then."""

    def __init__(self, low_priority: bool = False) -> None:
        flags = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) if low_priority else 0
        # In a session of its own, it does not hear the Ctrl-C that is meant for this process.
        self._process = subprocess.Popen(
            _COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=flags,
        )
        if low_priority and hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._process.pid, os.nice(0) + _NICENESS)
                # Linux shares the cores among sessions first, so a browser would not notice that alone.
                Path(f"/proc/{self._process.pid}/autogroup").write_text(str(_NICENESS))
        self._questions, self._answers = cast(
            tuple[IO[bytes], ...], (self._process.stdin, self._process.stdout)
        )
        self._common: Common | None = None
        self._sending = Lock()

    def prepare(self, common: Common) -> None:
        """Hand over what the next runs share, and wait until their kernels are ready."""
        if common is not self._common:
            self._common = None
            self._ask(common)
            self._common = common

    def run(self, case: Row, cpu_limit: float = math.inf) -> Row | None:
        """The case's row, or None if it was abandoned. The run's error is raised here, or `TimeoutError`."""
        return self._ask((case, cpu_limit))

    def abandon(self) -> None:
        """Drop the run in progress, if there is one. Any thread may ask."""
        with suppress(*LOST):
            self._send(None)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(*LOST), self._process:
            pass

    def _send(self, question: object) -> None:
        with self._sending:
            pickle.dump(question, self._questions)
            self._questions.flush()

    def _ask(self, question: object) -> Any:
        try:
            self._send(question)
            answer = pickle.load(self._answers)
        except LOST:
            raise WorkerLost from None
        if isinstance(answer, Exception):
            raise answer
        return answer


def main() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    questions: SimpleQueue[Common | tuple[Row, float] | None] = SimpleQueue()
    Thread(target=_listen, args=(questions.put,), daemon=True).start()
    progress.terminal.silent = True  # It is the parent's.
    while True:
        answer: object = None
        try:
            match questions.get():
                case Common() as common:
                    common.compile()
                case (case, cpu_limit):
                    answer = _run(common, case, cpu_limit, questions)
                case None:
                    continue
        except Exception as failure:
            answer = failure
        try:
            answers.write(pickle.dumps(answer))
            answers.flush()
        except OSError:
            os._exit(0)


def _run(common: Common, case: Row, cpu_limit: float, questions: SimpleQueue[Any]) -> Row | None:
    began = None

    def stopped() -> bool:
        nonlocal began
        began = began or time.process_time()  # Setting up a new model does not count.
        if time.process_time() - began > cpu_limit:
            raise TimeoutError
        return not questions.empty()

    return common.run(case, stopped)


def _listen(hear: Callable[[Any], object]) -> None:
    try:
        while True:
            hear(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
