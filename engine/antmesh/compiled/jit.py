"""The compiler options of every kernel.

None is parallel: numba's fallback threading layer aborts the process when two threads enter
parallel kernels at once, as two browser tabs would.

This is the only module that reaches into numba: for its cache's stamp, its call templates and the
switch of its runtime. numba has no public way to any of them, so `pyproject.toml` bounds its version.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, types

from antmesh.compiled.stamps import source_stamp

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compiled(function, _nrt=True)


def lean(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays.

    It counts no references, so that handing a tuple of arrays to a small hot function is free.
    """
    return _compiled(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A `lean` function that is always inlined into the kernels that call it."""
    return _compiled(function, _nrt=False, forceinline=True)


def helper(function: Function) -> Function:
    """An `inlined` function that only kernels may call. It has no Python entry, so it compiles sooner."""
    return _compiled(function, _nrt=False, forceinline=True, cache=False, no_cpython_wrapper=True)


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = njit(**_OPTIONS | options)(function)
    if hasattr(dispatcher, "get_call_template"):  # Not under NUMBA_DISABLE_JIT.
        # Left alone, numba compiles a callee anew for each width of integer and each constant it is given.
        template_for = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, keywords: template_for(
            tuple(map(_widened, args)), keywords
        )
        if index := getattr(dispatcher._cache, "_cache_file", None):
            index._source_stamp = source_stamp(Path(function.__code__.co_filename))
    return cast(Function, dispatcher)


def _widened(kind: types.Type) -> types.Type:
    if kind in types.signed_domain or isinstance(kind, types.IntegerLiteral):
        return types.int64
    return types.boolean if isinstance(kind, types.Boolean) else kind
