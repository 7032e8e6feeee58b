"""The compiler options of every kernel.

None is parallel: numba's fallback threading layer aborts the process when two threads enter
parallel kernels at once, as two browser tabs would.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return cast(Function, njit(**_OPTIONS, _nrt=True)(function))


def lean(function: Function) -> Function:
    """Compile a function that neither allocates nor returns arrays.

    It counts no references, so that handing a tuple of arrays to a small hot function is free.
    """
    return cast(Function, njit(**_OPTIONS, _nrt=False)(function))


def inlined(function: Function) -> Function:
    """A `lean` function that is always inlined into the kernels that call it."""
    return cast(Function, njit(**_OPTIONS, _nrt=False, forceinline=True)(function))


def helper(function: Function) -> Function:
    """An `inlined` function that only kernels may call. It has no Python entry, so it compiles sooner."""
    options = {**_OPTIONS, "cache": False, "no_cpython_wrapper": True}
    return cast(Function, njit(**options, _nrt=False, forceinline=True)(function))
