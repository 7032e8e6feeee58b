"""Compiling one kernel, in about half of the time that numba takes when left alone.

Numba gives every function a Python entry, optimises it, turns it into machine code, and then does the last
two again in each of its callers. Here a callee stays plain LLVM text until a kernel is built round it.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import compiler, ir, lowering, typed_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import register_pass
from numba.core.datamodel import models, register_default
from numba.core.imputils import user_function
from numba.core.registry import cpu_target

Signature = tuple[types.Type, ...]


def build(function: Callable[..., Any], args: Signature, options: Mapping[str, Any], entry: bool) -> Any:
    """Numba's `CompileResult`. Only an `entry` has machine code; any other is for kernels to call."""
    target, flags = cpu_target.target_context, compiler.Flags()
    cpu_target.options.parse_as_flags(flags, {**options, "forceinline": False})
    library = (_Entry if entry else _Callee)(target.codegen(), function.__qualname__)
    library.enable_object_caching()
    library.inlined, library.counts_references = options["forceinline"], options["_nrt"]
    built = compiler.compile_extra(
        cpu_target.typing_context, target, function, args, None, flags, {}, library, _Compiler
    )
    if not entry:
        target.insert_func_defn([(user_function(built.fndesc, [library]), built.fndesc, args)])
    return built


class _Callee(JITCodeLibrary):
    texts: tuple[str, ...] = ()

    def add_ir_module(self, module: Any) -> None:
        self.texts += (str(module),)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> llvm.ModuleRef:
        """For a caller that is not ours."""
        module = llvm.parse_assembly("")
        _link(module, [self], "linkonce_odr")
        return module


class _Entry(JITCodeLibrary):
    def finalize(self) -> None:
        self._reload_init.update(_link(self._final_module, self._linking_libraries, "internal"))
        self._linking_libraries: list[JITCodeLibrary] = []
        super().finalize()

    def _get_module_for_linking(self) -> llvm.ModuleRef:
        """Only the names, for the cache: nothing links with an entry, and its code is slow to parse."""
        names = (each.name for each in self.get_defined_functions() if each.linkage == llvm.Linkage.external)
        return llvm.parse_assembly("".join(f'define void @"{name}"() {{ ret void }}\n' for name in names))

    def _optimize_functions(self, module: llvm.ModuleRef) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        if self.counts_references:  # They must be pruned before loops can be optimised.
            for function in self._final_module.functions:
                if not function.is_declaration:
                    passes, builder = self._codegen._function_pass_manager()
                    passes.run(function, builder)
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


def _link(module: llvm.ModuleRef, libraries: Iterable[JITCodeLibrary], linkage: str) -> set[Any]:
    """Add all that the libraries reach, once each. Returns what they need done before they are loaded."""
    own, found = {each.name for each in module.functions if not each.is_declaration}, [*libraries]
    for library in found:
        if isinstance(library, _Callee):
            found += [each for each in dict.fromkeys(library._linking_libraries) if each not in found]
    # The linker drops those of numba's functions that nothing calls yet, so they come last.
    for library in sorted(dict.fromkeys(found), key=lambda each: not isinstance(each, _Callee)):
        if isinstance(library, _Callee):
            for text in library.texts:
                module.link_in(llvm.parse_assembly(text))
        else:
            module.link_in(library._get_module_for_linking(), preserve=True)
    for function in module.functions:
        if function.name.startswith("_ZN") and not function.is_declaration and function.name not in own:
            function.linkage = linkage
    return {step for library in found for step in library._reload_init}


class _Whole(types.Type):
    """An argument in one piece. Numba would take a tuple of 25 arrays apart into 175 numbers at each call."""

    def __init__(self, kind: types.Type) -> None:
        self.kind = kind
        super().__init__(f"whole({kind})")


@register_default(_Whole)
class _WholeModel(models.PrimitiveModel):
    def __init__(self, manager: Any, whole: _Whole) -> None:
        super().__init__(manager, whole, manager.lookup(whole.kind).get_value_type())


class _Lower(lowering.Lower):
    """Writes less for LLVM to remove again."""

    def __init__(self, context: Any, library: Any, fndesc: Any, *rest: Any, **named: Any) -> None:
        if isinstance(library, _Callee) and fndesc.inline:
            fndesc.argtypes = tuple(
                _Whole(kind) if isinstance(kind, types.BaseTuple | types.Array) else kind
                for kind in fndesc.argtypes
            )
        super().__init__(context, library, fndesc, *rest, **named)

    def init(self) -> None:
        super().init()
        if not self.context.enable_nrt:
            # What is assigned in the first block alone holds in all others, and needs no place on the stack.
            names = [
                [each.target.name for each in block.find_insts(ir.Assign)]
                for _, block in sorted(self.blocks.items())
            ]
            counts = Counter(name for block in names for name in block)
            self._singly_assigned_vars |= {name for name in names[0] if counts[name] == 1}

    def delvar(self, name: str) -> None:
        if self.context.enable_nrt:
            super().delvar(name)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):
    _name = "antmesh_lowering"
    lowering_class = _Lower


class _Compiler(compiler.Compiler):
    def define_pipelines(self) -> list[Any]:
        # Set only now, or numba would compile `min`, `np.empty` and the like anew for each mix of them.
        flags, library = self.state.flags, self.state.library
        flags.no_compile = flags.no_cpython_wrapper = isinstance(library, _Callee)
        flags.forceinline = library.inlined
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, title)
            for step, title in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]
