"""Processes that compile for this one.

Numba compiles one function at a time and holds the interpreter meanwhile. In other processes several kernels
compile at once, while this one goes on drawing, loads other kernels and hears Ctrl-C.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from typing import Any

from antmesh.compiled import progress

MOST_AT_ONCE = 4
"""Each takes about 300 MB."""
IDLE_SECONDS = 3.0
_NICENESS = 8
_COMMAND = sys.executable, "-P", "-c", f"import gc; gc.disable(); from {__name__} import main; main()"

_wanted = ContextVar("wanted", default=False)
_next: ContextVar[list[threading.Thread] | None] = ContextVar("next", default=None)
_last: ContextVar["_Compiler | None"] = ContextVar("last", default=None)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def keep_responsive() -> None:
    """From now on compile every kernel elsewhere, as a server must."""
    _crew.always = True


def together(title: str, functions: int, pieces: Iterable[Callable[[], object]]) -> None:
    """Call each piece, several at once if there are cores, so that the kernels that they call are compiled.

    The longest should come first. `functions` is about how many that makes, for the progress bar.
    """
    waiting, failures = deque(pieces), list[Exception]()
    count = min(usable_cores(), MOST_AT_ONCE, len(waiting))

    def work() -> None:
        _wanted.set(count > 1 or _wanted.get())
        while not failures:
            try:
                piece = waiting.popleft()
            except IndexError:
                return
            try:
                piece()
            except Exception as failure:
                failures.append(failure)

    with progress.task(title, functions):
        threads = [
            threading.Thread(target=copy_context().run, args=(work,), name="antmesh-compile", daemon=True)
            for _ in range(count - 1)
        ]
        for thread in threads:
            thread.start()
        copy_context().run(work)
        for thread in threads:
            thread.join()
    if failures:
        raise failures[0]


@contextmanager
def followed_by(warm_up: Callable[[], object]) -> Iterator[None]:
    """If anything has to be compiled meanwhile, the cache is cold: then begin `warm_up` at once."""

    def early() -> None:
        with suppress(Exception):  # It will be called again in its turn.
            warm_up()

    thread = threading.Thread(target=early, name="antmesh-compile", daemon=True)
    token = _next.set([thread] if usable_cores() > 1 else None)
    try:
        yield
    finally:
        _next.reset(token)


def ask(function: Callable[..., Any], *arguments: object) -> Any:
    """The function's value from another process. None if that fails or is not wanted: then do it here."""
    following = _next.get()
    if _crew.broken or not (_crew.always or _wanted.get() or following is not None):
        return None
    if following:
        following.pop().start()
    with _crew.places:
        compiler = None
        try:
            compiler = _crew.take(_last.get())
            answer = compiler.ask(function, arguments)
        except BaseException as failure:
            if compiler is not None:
                compiler.close()
            if not isinstance(failure, Exception):
                raise
            _crew.broken = compiler is None or not compiler.has_answered
            return None
        _last.set(compiler)
        _crew.give_back(compiler)
        return answer


class _Compiler:
    """The process ends with its parent, however that ends: its input is closed then."""

    def __init__(self) -> None:
        paths = os.pathsep.join(os.path.abspath(path) for path in sys.path)
        # In a group of its own, it does not hear the Ctrl-C that is meant for this process.
        self._process: Any = subprocess.Popen(
            _COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            process_group=0,
        )
        # A server's pages and pictures come before its methods.
        if _crew.always and _wanted.get() and hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._process.pid, os.nice(0) + _NICENESS)
        self.has_answered = False

    def ask(self, function: Callable[..., Any], arguments: tuple[object, ...]) -> Any:
        pickle.dump(pickle.dumps((function, arguments)), self._process.stdin)
        self._process.stdin.flush()
        while not (answer := pickle.load(self._process.stdout)):
            progress.advance()
        self.has_answered = True
        return answer[0]

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass


class _Crew:
    def __init__(self) -> None:
        self.always = self.broken = False
        self.places = threading.Semaphore(MOST_AT_ONCE)
        self._idle: dict[_Compiler, threading.Timer] = {}
        self._lock = threading.Lock()

    def take(self, preferred: _Compiler | None) -> _Compiler:
        """The one that was asked last may have the callees already."""
        with self._lock:
            compiler = preferred if preferred in self._idle else next(iter(self._idle), None)
            if compiler is not None:
                self._idle.pop(compiler).cancel()
        return compiler or _Compiler()

    def give_back(self, compiler: _Compiler) -> None:
        with self._lock:
            self._idle[compiler] = timer = threading.Timer(IDLE_SECONDS, self._dismiss, [compiler])
            timer.daemon = True
            timer.start()

    def _dismiss(self, compiler: _Compiler) -> None:
        with self._lock:
            idle = self._idle.pop(compiler, None)
        if idle:
            compiler.close()


_crew = _Crew()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_crew.__init__)  # type: ignore[misc]


def main() -> None:
    """Answer each question with an empty tuple for each function compiled, then a tuple of the value."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr

    def send(*answer: object) -> None:
        try:
            answers.write(pickle.dumps(answer))
            answers.flush()
        except OSError:
            os._exit(0)

    progress.advance = send
    with suppress(EOFError):
        while question := pickle.load(sys.stdin.buffer):
            try:
                function, arguments = pickle.loads(question)
                send(function(*arguments))
            except Exception:
                send(None)  # The parent tries for itself, and so gets the error with its traceback.
    os._exit(0)
