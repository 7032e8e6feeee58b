"""Asking the processor for memory before it is needed. Meshes are seldom numbered in order of place."""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    word, address = ir.IntType(32), ir.IntType(8).as_pointer()
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    kind = ir.FunctionType(ir.VoidType(), [address, word, word, word])
    for_reading, keep_in_all_caches, is_data = word(0), word(3), word(1)
    builder.call(
        builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind),
        [
            builder.bitcast(builder.gep(data, [arguments[1]]), address),
            for_reading,
            keep_in_all_caches,
            is_data,
        ],
    )


@intrinsic
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    return types.void(array, types.int64), _emit


prefetch: Any = (lambda array, index: None) if config.DISABLE_JIT else _prefetch
"""`prefetch(array, index)` changes nothing, and the index need not be in range."""
