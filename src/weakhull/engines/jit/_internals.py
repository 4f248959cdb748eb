"""Which internals of Numba and llvmlite are there. Each group serves one thing, and has a stock fallback."""

from pkgutil import resolve_name
from types import FunctionType

import numba

from weakhull.basics import warn

# By group, and by where they live. Under a method stand the fields that it sets.
INTERNALS = {
    "cache": {
        "numba.core.caching:FunctionCache": "_index_key _impl_class load_overload save_overload cache_path",
        "numba.core.caching": "CompileResultCacheImpl",
        "numba.core.caching:_CacheLocator": "get_suitable_cache_subpath",
        "numba.core.caching:FunctionCache.__init__": "_impl _py_func",
        "numba.core.caching:CacheImpl": "check_cachable reduce rebuild filename_base locator _locator_classes",
        "numba.core.registry:CPUDispatcher": "_compile_for_args typeof_pyval",
        "numba.core.registry:CPUDispatcher.__init__": "_cache targetctx",
        "numba.core.serialize": "dumps",
    },
    "pipeline": {
        "numba.core.codegen:CodeLibrary.__init__": "_codegen",
        "numba.core.codegen:JITCodeLibrary": "_optimize_functions _optimize_final_module _finalize_final_module "
        "_finalize_dynamic_globals _get_module_for_linking _finalized enable_object_caching",
        "numba.core.codegen:JITCodeLibrary.__init__": "_final_module",
        "numba.core.codegen:JITCPUCodegen": "_add_module _module_pass_manager",
        "numba.core.codegen:JITCPUCodegen._init": "_data_layout _engine",
        "numba.core.compiler:Compiler": "compile_extra",
        "numba.core.compiler:Compiler.__init__": "state",
        "llvmlite.binding": "parse_assembly",
    },
    "options": {"numba.core.cpu:CPUTargetOptions": "_nrt forceinline no_cfunc_wrapper"},
    "lanes": {
        "llvmlite.ir": "VectorType IntType FloatType DoubleType FunctionType Constant PointerType",
        "llvmlite.ir:IRBuilder": "shuffle_vector insert_element extract_element fcmp_ordered cttz fma",
        "numba.core.base:BaseContext": "make_array get_data_type cast",
        "numba.core.cgutils": "alloca_once get_item_pointer get_or_insert_function true_bit",
        "numba.extending": "intrinsic lower_builtin register_model type_callable",
        "numba.extending:models": "PrimitiveModel",
    },
}


def _exists(home: str, name: str) -> bool:
    try:
        owner = resolve_name(home)
    except (ImportError, AttributeError):
        return False
    return name in owner.__code__.co_names if isinstance(owner, FunctionType) else hasattr(owner, name)


def _has(group: str) -> bool:
    for home, names in INTERNALS[group].items():
        for name in names.split():
            if not _exists(home, name):
                warn(
                    f"Numba or llvmlite lacks a part ({name}, of {home}), so jobs take longer. "
                    "Install versions that weakhull supports."
                )
                return False
    return True


COMPILES = not numba.config.DISABLE_JIT

OWN_CACHE = COMPILES and _has("cache")
"""Or else Numba's own dispatcher and cache, with which even a small job compiles."""

VECTOR_LANES = COMPILES and _has("lanes")
"""Or else lanes are small arrays."""

LEAN_OPTIONS = COMPILES and _has("options")
"""Or else Numba counts references, and LLVM decides what to inline."""

COUNTS_REFERENCES = not (LEAN_OPTIONS and VECTOR_LANES)
"""Kernels allocate nothing, unless their lanes are arrays."""

SHORT_PIPELINE = not COUNTS_REFERENCES and _has("pipeline")
"""Or else Numba's whole pipeline, which also has the passes that remove reference counts."""
