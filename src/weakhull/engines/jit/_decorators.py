"""How Python functions become kernels: interpreted for a small job, and else compiled and cached."""

import functools
import hashlib
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

from weakhull.basics import WeakHullError
from weakhull.engines.jit._internals import (
    COMPILES,
    COUNTS_REFERENCES,
    LEAN_OPTIONS,
    OWN_CACHE,
    SHORT_PIPELINE,
    VECTOR_LANES,
)
from weakhull.engines.jit._interpreter import interpret

if OWN_CACHE:
    from weakhull.engines.jit._cache import Kernel
if SHORT_PIPELINE:
    from weakhull.engines.jit._pipeline import KernelCompiler, PartCompiler

P = ParamSpec("P")
R = TypeVar("R")

LANE_BITS = 4
LANES = 1 << LANE_BITS  # of a vector

_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
if LEAN_OPTIONS:
    # Counting references costs two atomic operations for each array of a named tuple on every call.
    _OPTIONS |= {"_nrt": COUNTS_REFERENCES, "no_cfunc_wrapper": True}


def _part_options(is_inlined: bool) -> dict[str, Any]:
    options = dict(_OPTIONS)
    if LEAN_OPTIONS:
        options["forceinline"] = is_inlined
    if SHORT_PIPELINE:
        options["pipeline_class"] = PartCompiler
    return options


def _sources_in(folder: Path) -> list[bytes]:
    """The folder may be in a zip, or be the zip itself."""
    archive = next((one for one in (folder, *folder.parents) if one.is_file()), None)
    if archive is None:
        return [path.read_bytes() for path in sorted(folder.glob("*.py"))]
    with zipfile.ZipFile(archive) as file:
        names = (name for name in sorted(file.namelist()) if (archive / name).parent == folder)
        return [file.read(name) for name in names if name.endswith((".py", ".pyc"))]


@functools.cache
def _digest(folder: Path) -> str:
    """Of all that the machine code of this folder's kernels depends on."""
    jit = Path(__file__).parent
    sources = [source for one in (folder, jit, jit.parent) for source in _sources_in(one)]
    ways = bytes([OWN_CACHE, VECTOR_LANES, LEAN_OPTIONS, SHORT_PIPELINE])
    return hashlib.sha256(ways + b"".join(sources)).hexdigest()[:12]


def _dispatcher(function: Callable[..., Any], is_busy: bool) -> Any:
    if not COMPILES:
        return functools.wraps(function)(lambda *arguments: interpret(function, arguments))
    # Numba names a cache file after the function, and checks only that function's own source file.
    # With a digest of the engine in the name, a changed callee cannot leave stale code in use.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    options = _OPTIONS | {"nopython": True, "nogil": True}
    pipeline = {"pipeline_class": KernelCompiler} if SHORT_PIPELINE else {}
    if OWN_CACHE:
        return Kernel(function, is_busy, targetoptions=options, **pipeline)
    try:
        return numba.jit(function, cache=True, **options, **pipeline)
    except (RuntimeError, OSError):  # no folder can hold a cache: compile in each process
        return numba.jit(function, **options, **pipeline)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Let Python call a function that runs as machine code once that pays."""
    return cast(Callable[P, R], _dispatcher(function, is_busy=False))


def busy_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that even a small job calls too often for the interpreter."""
    return cast(Callable[P, R], _dispatcher(function, is_busy=True))


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def cache_folder() -> Path:
    """The folder under which compiled kernels are kept."""
    if not COMPILES:
        reason = "NUMBA_DISABLE_JIT is set."
    elif (path := _dispatcher(lambda: None, is_busy=False).stats.cache_path) and _can_write(Path(path)):
        folder = Path(path).parent
        # Beside the package, each engine's folder has a cache of its own.
        return folder.parent if folder == Path(__file__).parent else folder
    else:
        reason = "No folder can hold them. Set NUMBA_CACHE_DIR to one that can be written."
    raise WeakHullError(f"The kernels cannot be compiled ahead of time. {reason}")


def step(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call a function."""
    if COMPILES:
        register_jitable(**_part_options(is_inlined=False))(function)
    return function


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call a small or hot function at no cost."""
    if COMPILES:
        register_jitable(**_part_options(is_inlined=True))(function)
    return function


def pasted(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels use a function as if its body stood in the caller.

    Numba optimises every function together with all that it calls, so a thin layer over heavy code would
    double the time to compile. Scratch memory made here also lives as long as the caller.
    """
    return cast(Callable[P, R], numba.njit(inline="always", **_OPTIONS)(function)) if COMPILES else function


class Operation(Generic[P, R]):
    """A function with one body for each class of its first argument, chosen when a kernel is compiled."""

    def __init__(self, default: Callable[P, R]) -> None:
        functools.update_wrapper(self, default)
        self._default = default
        self._bodies: dict[type, Callable[..., R]] = {}

        def choose(first: Any, *rest: Any) -> Callable[..., R]:
            return self.body_for(first.instance_class)

        if COMPILES:
            overload(self, strict=False, jit_options=_part_options(is_inlined=True))(choose)

    def body_for(self, kind: type) -> Callable[..., R]:
        return self._bodies.get(kind, self._default)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.body_for(type(args[0]))(*args, **kwargs)

    def register(self, *classes: type) -> Callable[[Callable[..., R]], None]:
        """Give the body for these named-tuple classes."""
        return lambda body: self._bodies.update(dict.fromkeys(classes, body))
