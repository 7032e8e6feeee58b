"""The compiler options of every kernel.

None is parallel: numba's fallback threading layer aborts the process when two threads enter
parallel kernels at once, as two browser tabs would.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config

from antmesh.compiled.dispatch import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compiled(function, _nrt=True, forceinline=False)


def lean(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays.

    It counts no references, so that handing a tuple of arrays to a small hot function is free.
    """
    return _compiled(function, _nrt=False, forceinline=False)


def inlined(function: Function) -> Function:
    """A `lean` function that is always inlined into the kernels that call it."""
    return _compiled(function, _nrt=False, forceinline=True)


helper = inlined
"""For a function that only kernels call."""


def _compiled(function: Function, **options: Any) -> Function:
    if config.DISABLE_JIT:
        return function
    return cast(Function, Kernel(function, targetoptions=_OPTIONS | options))
