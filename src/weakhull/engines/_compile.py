"""How Python functions become kernels: interpreted for a small job, and else compiled and cached.

Only this file, `_compile_native` and `_lanes_native` use internals of Numba or llvmlite. If one of those is gone,
or NUMBA_DISABLE_JIT is set, kernels are always interpreted: far more slowly, but with the same results.
"""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

from weakhull.basics import WeakHullError, warn
from weakhull.engines._interpreter import interpret

P = ParamSpec("P")
R = TypeVar("R")

LANE_BITS = 4
LANES = 1 << LANE_BITS  # of a vector

INTERNALS = {
    "llvmlite.ir:": "VectorType IntType FloatType DoubleType FunctionType Constant PointerType",
    "llvmlite.ir:IRBuilder.": "shuffle_vector insert_element extract_element fcmp_ordered cttz fma",
    "numba.core.base:BaseContext.": "make_array get_data_type cast",
    "numba.core.caching:": "FunctionCache._index_key CacheImpl.check_cachable CacheImpl.rebuild",
    "numba.core.codegen:JITCodeLibrary.": "_optimize_functions _optimize_final_module _finalize_final_module "
    "_finalize_dynamic_globals _get_module_for_linking",
    "numba.core.codegen:JITCPUCodegen.": "_add_module _module_pass_manager",
    "numba.core.compiler:Compiler.": "compile_extra",
    "numba.core.cgutils:": "alloca_once get_item_pointer get_or_insert_function true_bit",
    "numba.core.cpu:CPUTargetOptions.": "_nrt forceinline no_cfunc_wrapper",
    "numba.core.registry:CPUDispatcher.": "_compile_for_args typeof_pyval",
    "numba.extending:": "intrinsic lower_builtin models.PrimitiveModel register_model type_callable",
}


def _has_internals() -> bool:
    try:
        return all(resolve_name(home + name) for home, names in INTERNALS.items() for name in names.split())
    except (ImportError, AttributeError) as error:
        warn(
            f"Numba or llvmlite lacks a part ({error}), so large jobs take very long. "
            "Install versions that weakhull supports."
        )
        return False


NATIVE = not numba.config.DISABLE_JIT and _has_internals()

# Kernels never allocate: their callers own all memory. So reference counting can be off, which otherwise
# costs two atomic operations for each array of a named tuple on every call.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
if NATIVE:
    from weakhull.engines import _compile_native as native

    _CALLED, _INLINED = (
        _OPTIONS | {"forceinline": forced, "pipeline_class": native.PartCompiler} for forced in (False, True)
    )


@functools.cache
def _digest(folder: Path) -> str:
    sources = sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Let Python call a function that runs as machine code once that pays."""
    if not NATIVE:
        return functools.wraps(function)(lambda *arguments: interpret(function, arguments))  # type: ignore[return-value]
    # Numba names a cache file after the function, and checks only that function's own source file.
    # With a digest of the engine in the name, a changed callee cannot leave stale code in use.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    return cast(Callable[P, R], native.Kernel(function, _OPTIONS | {"nopython": True, "nogil": True}))


def cache_folder() -> Path:
    """The folder under which compiled kernels are kept."""
    if not NATIVE:
        reason = "NUMBA_DISABLE_JIT is set, or this version of Numba is not supported."
    elif isinstance(cache := native.Kernel(cache_folder, {})._cache, native.KernelCache):
        return Path(cache.cache_path).parent
    else:
        reason = "No folder can hold them. Set NUMBA_CACHE_DIR to one that can be written."
    raise WeakHullError(f"The kernels cannot be compiled ahead of time. {reason}")


def busy_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that even a small job calls too often for the interpreter."""
    compiled = kernel(function)
    compiled.is_patient = False  # type: ignore[attr-defined]
    return compiled


def step(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call a function."""
    return cast(Callable[P, R], register_jitable(**_CALLED)(function)) if NATIVE else function


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call a small or hot function at no cost."""
    return cast(Callable[P, R], register_jitable(**_INLINED)(function)) if NATIVE else function


def pasted(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels use a function as if its body stood in the caller.

    Numba optimises every function together with all that it calls, so a thin layer over heavy code would
    double the time to compile. Scratch memory made here also lives as long as the caller.
    """
    return cast(Callable[P, R], numba.njit(inline="always", **_OPTIONS)(function)) if NATIVE else function


class Operation(Generic[P, R]):
    """A function with one body for each class of its first argument, chosen when a kernel is compiled."""

    def __init__(self, default: Callable[P, R]) -> None:
        functools.update_wrapper(self, default)
        self._default = default
        self._bodies: dict[type, Callable[..., R]] = {}

        def choose(first: Any, *rest: Any) -> Callable[..., R]:
            return self.body_for(first.instance_class)

        if NATIVE:
            overload(self, strict=False, jit_options=_INLINED)(choose)

    def body_for(self, kind: type) -> Callable[..., R]:
        return self._bodies.get(kind, self._default)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.body_for(type(args[0]))(*args, **kwargs)

    def register(self, *classes: type) -> Callable[[Callable[..., R]], None]:
        """Give the body for these named-tuple classes."""
        return lambda body: self._bodies.update(dict.fromkeys(classes, body))
