"""Our own cache for compiled kernels, and the dispatcher that chooses between it, the interpreter and the compiler."""

import atexit
import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching, registry, serialize

from weakhull.basics._atomic import replacing
from weakhull.engines.jit._budget import (
    ALWAYS_COMPILE,
    Budget,
    seconds_to_compile,
    shape_of,
    spent_so_far,
    waiting,
)

_INTERPRETED_JOBS = 2  # that may interpret a kernel; the next one compiles it
_BRIEF = 2.0  # seconds of interpreting in a whole job, of which machine code would save too little

# The tallies of the kernels that this job did not find in the cache, and of those that it runs as machine code.
_missed: set[Path] = set()
_loaded: set[Path] = set()
unsaved: list[Exception] = []  # why compiled code could not be kept


@atexit.register
def _count_this_job() -> None:
    """Add a byte to the tally of each kernel that stayed interpreted. That needs no lock, and cannot be misread.

    Loading its first machine code costs a process about as much as a brief job spends in the interpreter.
    So such a job counts only if it has paid that anyway.
    """
    if _loaded or sum(spent_so_far().values()) > _BRIEF:
        for tally in _missed - _loaded:
            with suppress(OSError), tally.open("ab") as stream:
                stream.write(b".")


class _BesideTheSource:
    """Numba's locators each need a folder that can be written. This one comes last, and is for reading."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._line = function.__code__.co_firstlineno
        self._folder = Path(source).with_name("__pycache__")

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_BesideTheSource":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(exist_ok=True)

    def get_source_stamp(self) -> None:
        """The name of a kernel has a digest of its sources."""

    def get_disambiguator(self) -> str:
        return str(self._line)


class _AnyFolder(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (*caching.CacheImpl._locator_classes, _BesideTheSource)


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One file for each signature, which starts with a digest of the signature and of the code in it.

    Numba's own cache has an index, which two processes can leave pointing at each other's code, and it runs
    whatever the files hold. Here a file that is not as it was written is passed over, and written again.
    """

    _impl_class = _AnyFolder

    def _folders(self) -> Iterator[Path]:
        """The one that is written, and then those in which another user may have compiled."""
        yield Path(self.cache_path)
        source = self._py_func.__code__.co_filename
        if numba.config.CACHE_DIR:
            yield Path(numba.config.CACHE_DIR, caching._CacheLocator.get_suitable_cache_subpath(source))
        else:
            yield Path(source).with_name("__pycache__")

    def _entry(self, signature: Any, generator: Any) -> tuple[Path, bytes]:
        versions = numba.__version__, llvmlite.__version__, sys.version
        key = hashlib.sha256(
            repr((self._impl.filename_base, self._index_key(signature, generator), versions)).encode()
        )
        return Path(self.cache_path, f"{self._impl.filename_base}.{key.hexdigest()[:16]}.nbc"), key.digest()

    def _tally(self, signature: Any, generator: Any) -> Path:
        return self._entry(signature, generator)[0].with_suffix(".jobs")

    def _code(self, signature: Any, context: Any) -> bytes | None:
        path, key = self._entry(signature, context.codegen())
        for folder in self._folders():
            with suppress(OSError):
                content = (folder / path.name).read_bytes()
                if content[:32] == hashlib.sha256(key + content[32:]).digest():
                    return content[32:]
        return None

    def has(self, signature: Any, context: Any) -> bool:
        return self._code(signature, context) is not None

    def is_earned(self, signature: Any, context: Any) -> bool:
        """Whether enough jobs have gone without this code. This one will be counted when it ends."""
        tally = self._tally(signature, context.codegen())
        _missed.add(tally)
        with suppress(OSError):
            return tally.stat().st_size >= _INTERPRETED_JOBS
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        _loaded.add(self._tally(signature, context.codegen()))
        with suppress(Exception):  # whatever is wrong with it, compiling again mends it
            if code := self._code(signature, context):
                return self._impl.rebuild(context, pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        path, key = self._entry(signature, result.codegen)
        try:
            # First, or else every job would compile where the code cannot be written.
            self._tally(signature, result.codegen).unlink(missing_ok=True)
            if self._impl.check_cachable(result):
                code = serialize.dumps(self._impl.reduce(result))
                self._impl.locator.ensure_cache_path()
                with replacing(path) as stream:
                    stream.write(hashlib.sha256(key + code).digest() + code)
        except Exception as error:  # a job needs no cache; only `precompile` asks
            unsaved.append(error)


class Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """Numba asks for machine code whenever a call fits none that is loaded. It may get the interpreter instead."""

    def __init__(self, function: Callable[..., Any], is_busy: bool, **arguments: Any) -> None:
        super().__init__(function, **arguments)
        self._is_busy = is_busy
        self._budgets: dict[Any, Budget] = {}
        with suppress(RuntimeError, OSError):  # no folder can hold a cache: compile in each process
            self._cache = KernelCache(function)

    def _is_cached(self, signature: Any) -> bool:
        return isinstance(self._cache, KernelCache) and self._cache.has(signature, self.targetctx)

    def _starts_interpreted(self, signature: Any) -> bool:
        if self._is_busy or os.environ.get(ALWAYS_COMPILE) or self._is_cached(signature):
            return False
        return not (isinstance(self._cache, KernelCache) and self._cache.is_earned(signature, self.targetctx))

    def _signature(self, arguments: tuple[Any, ...]) -> Any:
        return tuple(map(self.typeof_pyval, arguments))

    def _compile_for_args(self, *arguments: Any) -> Any:
        shape = shape_of(arguments)
        if shape not in self._budgets:
            is_interpreted = self._starts_interpreted(self._signature(arguments))
            seconds = seconds_to_compile(self.py_func, arguments) if is_interpreted else 0.0
            self._budgets[shape] = Budget(self.py_func, seconds)
        if result := self._budgets[shape].attempt(arguments):
            return lambda *_: result[0]
        job = partial(super()._compile_for_args, *arguments)
        return job() if self._is_cached(self._signature(arguments)) else waiting(job)
