"""Our own cache for compiled kernels, and a shorter way through the compiler. Both use internals of Numba."""

import gc
import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import llvmlite.binding
import numba
from numba.core import caching, codegen, compiler, registry, serialize

from weakhull.basics._atomic import replacing
from weakhull.engines._patience import Patience, shape_of, waiting


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One file for each signature, which starts with a digest of the signature and of the code in it.

    Numba's own cache has an index, which two processes can leave pointing at each other's code, and it runs
    whatever the files hold. Here a file that is not as it was written is passed over, and written again.
    """

    def _entry(self, signature: Any, generator: Any) -> tuple[Path, bytes]:
        versions = numba.__version__, llvmlite.__version__, sys.version
        key = hashlib.sha256(
            repr((self._impl.filename_base, self._index_key(signature, generator), versions)).encode()
        )
        return Path(self.cache_path, f"{self._impl.filename_base}.{key.hexdigest()[:16]}.nbc"), key.digest()

    def _code(self, signature: Any, context: Any) -> bytes | None:
        path, key = self._entry(signature, context.codegen())
        with suppress(OSError):
            content = path.read_bytes()
            return content[32:] if content[:32] == hashlib.sha256(key + content[32:]).digest() else None
        return None

    def has(self, signature: Any, context: Any) -> bool:
        return self._code(signature, context) is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):  # whatever is wrong with it, compiling again mends it
            if code := self._code(signature, context):
                return self._impl.rebuild(context, pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        path, key = self._entry(signature, result.codegen)
        with suppress(Exception):  # the job needs no cache
            if self._impl.check_cachable(result):
                code = serialize.dumps(self._impl.reduce(result))
                self._impl.locator.ensure_cache_path()
                with replacing(path) as stream:
                    stream.write(hashlib.sha256(key + code).digest() + code)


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


class Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """Numba asks for machine code whenever a call fits none that is loaded. It may get the interpreter instead."""

    is_patient = True

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=KernelCompiler)
        self._patience: dict[Any, Patience] = {}
        with suppress(RuntimeError, OSError):  # no folder can hold a cache: compile in each process
            self._cache = KernelCache(function)

    def _is_cached(self, arguments: tuple[Any, ...]) -> bool:
        signature = tuple(map(self.typeof_pyval, arguments))
        return isinstance(self._cache, KernelCache) and self._cache.has(signature, self.targetctx)

    def _compile_for_args(self, *arguments: Any) -> Any:
        if (shape := shape_of(arguments)) not in self._patience:
            self._patience[shape] = Patience(
                self.py_func, arguments, self.is_patient and not self._is_cached(arguments)
            )
        if result := self._patience[shape].attempt(arguments):
            return lambda *_: result[0]
        job = partial(super()._compile_for_args, *arguments)
        return job() if self._is_cached(arguments) else waiting(job)
