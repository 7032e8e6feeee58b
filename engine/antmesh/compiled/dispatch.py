"""Where a kernel's machine code comes from: the cache, another process, or this one."""

import atexit
import pickle
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from llvmlite.binding import ffi
from numba import config, types
from numba.core import serialize, typing
from numba.core.caching import FunctionCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from antmesh.compiled import crew, progress
from antmesh.compiled.building import Signature, build
from antmesh.compiled.stamps import source_stamp

# A process that ends while a thread is inside LLVM may crash.
atexit.register(global_compiler_lock.acquire)


class Kernel(CPUDispatcher):
    """It holds numba's one lock only to load code, unless it has to compile in this process."""

    def __init__(self, function: Callable[..., Any], *rest: Any, **named: Any) -> None:
        super().__init__(function, *rest, **named)
        source = Path(function.__code__.co_filename)
        self.stamp = source_stamp(source) if source.is_file() else None
        self.callees: dict[Signature, Any] = {}
        self._fetching = threading.Lock()

    def compile(self, args: Signature) -> Any:
        """Numba calls this when Python calls the kernel with new types."""
        with self._fetching:
            if args not in self.overloads and not self._load(args, self._cached(args)):
                with progress.compiling():
                    code = self._built_elsewhere(args)
                    if not self._load(args, code):
                        code = self._build(args)
                self._store(args, code)
        return self.overloads[args].entry_point

    def get_call_template(self, args: Signature, keywords: dict[str, types.Type]) -> Any:
        """Numba calls this when a kernel calls this one."""
        # Left alone, it compiles a callee anew for each width of integer and each constant it is given.
        names, args = self._compiler.fold_argument_types(tuple(map(_widened, args)), keywords)
        if args not in self.callees:
            self.callees[args] = build(self.py_func, args, self.targetoptions, entry=False)
            progress.advance()
        template = typing.make_concrete_template(self.__name__, self.__name__, [self.callees[args].signature])
        return template, names, args, {}

    def get_overload(self, args: Signature) -> Any:
        return self.callees[args].fndesc

    def _build(self, args: Signature) -> Any:
        with global_compiler_lock:
            built = build(self.py_func, args, self.targetoptions, entry=True)
            self.add_overload(built)
            progress.advance()
            if built.library.has_dynamic_globals:
                return None
            # Loading a callee's environment imports its module, which may be datashader's. Most are empty.
            *code, environments = built._replace(type_annotation="")._reduce()
            return *code, tuple(each for each in environments if each.consts)

    def _built_elsewhere(self, args: Signature) -> Any:
        ours = self.__module__.startswith("antmesh.") and self.__qualname__.isidentifier()
        code = ours and crew.ask(_build_for_parent, self.__module__, self.__name__, self.stamp, args)
        return pickle.loads(code) if code else None

    def _load(self, args: Signature, code: Any) -> bool:
        # Two processes that store at once can leave numba's index pointing at the other's code.
        if code is None or not any(getattr(part, "args", None) == args for part in code):
            return False
        with global_compiler_lock:
            rtsys.initialize(self.targetctx)
            self.add_overload(CompileResult._rebuild(self.targetctx, *code))
        return True

    @cached_property
    def _index(self) -> Any:
        try:
            index = FunctionCache(self.py_func)._cache_file
        except RuntimeError:  # No folder can be written.
            return None
        index._source_stamp = self.stamp
        return index

    def _key(self, args: Signature) -> object:
        return args, self.targetctx.codegen().magic_tuple(), config.BOUNDSCHECK

    def _cached(self, args: Signature) -> Any:
        if self.stamp is None or self._index is None:
            return None
        try:
            return self._index.load(self._key(args))
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self._index.flush()
            return None

    def _store(self, args: Signature, code: Any) -> None:
        if self.stamp is None or code is None:
            return
        if self._index is None:
            _warn_unkept("no folder for them can be written")
            return
        try:
            self._index.save(self._key(args), code)
        except OSError as error:
            _warn_unkept(str(error.strerror).lower())


def _build_for_parent(module: str, name: str, stamp: bytes, args: Signature) -> bytes | None:
    ffi.lib._lock._cblist.clear()  # Numba times each call to LLVM.
    kernel = getattr(import_module(module), name)
    # The source may have been edited since the parent read it.
    return serialize.dumps(kernel._build(args)) if kernel.stamp == stamp else None


@cache
def _warn_unkept(cause: str) -> None:
    warnings.warn(
        f"The compiled kernels cannot be kept ({cause}), so every start will be slow. "
        "Set NUMBA_CACHE_DIR to a folder that you can write.",
        stacklevel=1,
    )


def _widened(kind: types.Type) -> types.Type:
    if kind in types.signed_domain or isinstance(kind, types.IntegerLiteral):
        return types.int64
    return types.boolean if isinstance(kind, types.Boolean) else kind
