"""A shorter way through Numba's compiler, for code that counts no references."""

import gc
from typing import Any, ClassVar

import llvmlite.binding
from numba.core import codegen, compiler


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Optimised once. Numba has two more rounds before that, to remove reference counts, and kernels have none."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        made = self._codegen._module_pass_manager()
        manager, *builder = made if isinstance(made, tuple) else [made]  # Numba 0.61 has no builder
        manager.run(self._final_module, *builder)


class _PartLibrary(_KernelLibrary):
    """The code of a function that only kernels call.

    Each kernel gets a copy, and optimises that. So this one needs neither optimisation nor machine code.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True
        self._get_module_for_linking()
        # Numba goes on to set the function's environment, and so needs that variable to exist.
        variables = (str(one) for one in self._final_module.global_variables if "NumbaEnv" in one.name)
        self._codegen._add_module(llvmlite.binding.parse_assembly("\n".join(variables)))
        self._codegen._engine.finalize_object()


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        """The compiler makes millions of small objects that live to its end, so collecting finds little."""
        self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class PartCompiler(compiler.Compiler):  # type: ignore[misc]
    _done: ClassVar[dict[Any, Any]] = {}

    def compile_extra(self, function: Any) -> Any:
        """Numba asks again for each kind of caller, though a part's own options are always the same."""
        if (key := (function, tuple(self.state.args))) not in self._done:
            self.state.library = _PartLibrary(self.state.targetctx.codegen(), function.__qualname__)
            self._done[key] = super().compile_extra(function)
        return self._done[key]._replace(metadata={})  # each asker writes its own timings there
