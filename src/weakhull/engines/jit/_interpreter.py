"""Running a kernel's own source in Python, with the same results as its machine code.

Each function is read again from its file, so that a debugger finds its lines. Only the operators that Python and Numba
disagree on are replaced by calls, and each loop gets a look at the clock.
"""

import ast
import copy
import functools
import itertools
import linecache
import math
import time
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

import numpy as np

from weakhull.basics import Array
from weakhull.engines.jit import _values as values

_CALLS = {ast.Div: "divide", ast.LShift: "shift", ast.Pow: "power", ast.Invert: "invert"}
_TURNS = 500  # of loops, between looks at the clock

STAND_INS: dict[int, Any] = {id(math): values.MATH, id(np): values.NUMPY}
"""By the id of something that kernels use: what interpreted ones get in its place."""


class InterpreterTimeout(Exception):
    pass


class _Clock:
    deadline = math.inf
    is_due = functools.partial(next, itertools.cycle([False] * _TURNS + [True]))

    @classmethod
    def check(cls) -> None:
        if time.perf_counter() > cls.deadline:
            raise InterpreterTimeout


_HELPERS = {f"_{name}_": getattr(values, name) for name in _CALLS.values()} | {
    "_is_due_": _Clock.is_due,
    "_check_": _Clock.check,
}


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(f"_{name}_", ast.Load()), list(arguments), [])


class _Rewriter(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return _call(_CALLS[type(node.op)], node.left, node.right) if type(node.op) in _CALLS else node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        return _call(_CALLS[type(node.op)], node.operand) if type(node.op) in _CALLS else node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        self.generic_visit(node)
        if type(node.op) not in _CALLS:
            return node
        old: Any = copy.copy(node.target)
        old.ctx = ast.Load()
        return ast.copy_location(
            ast.Assign([node.target], _call(_CALLS[type(node.op)], old, node.value)), node
        )

    def _timed(self, node: ast.For | ast.While) -> ast.stmt:
        self.generic_visit(node)
        node.body.insert(0, ast.copy_location(ast.If(_call("is_due"), [ast.Expr(_call("check"))], []), node))
        return node

    visit_For = visit_While = _timed


@functools.cache
def _definitions(path: str) -> dict[int, ast.FunctionDef]:
    """The functions of a file, by the line of their first decorator."""
    nodes = (
        one for one in ast.parse("".join(linecache.getlines(path))).body if isinstance(one, ast.FunctionDef)
    )
    return {(node.decorator_list[0] if node.decorator_list else node).lineno: node for node in nodes}


def _translated(value: Any) -> Any:
    if id(value) in STAND_INS:
        return STAND_INS[id(value)]
    if hasattr(value, "body_for"):  # an `Operation`
        body: Any = functools.cache(lambda kind: interpreted(value.body_for(kind)))
        return lambda first, *rest: body(type(first))(first, *rest)
    value = getattr(value, "py_func", value)
    return interpreted(value) if isinstance(value, FunctionType) else values.viewed(value)


@functools.cache
def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    code, known = function.__code__, function.__globals__
    node = _Rewriter().visit(_definitions(code.co_filename)[code.co_firstlineno])
    node.decorator_list, node.returns = [], None
    for argument in node.args.args:
        argument.annotation = None
    names: dict[str, Any] = _HELPERS | {
        name: _translated(known[name]) for name in code.co_names if name in known and name != node.name
    }
    exec(compile(ast.fix_missing_locations(ast.Module([node], [])), code.co_filename, "exec"), names)
    found: Callable[..., Any] = names[node.name]
    return found


def code_size(function: Any, kinds: set[type], seen: set[Any]) -> int:
    """The bytes of code in a function and in all that it calls, for arguments of these classes."""
    if hasattr(function, "body_for"):
        return sum(code_size(function.body_for(kind), kinds, seen) for kind in kinds)
    function = getattr(function, "py_func", function)
    if not isinstance(function, FunctionType) or function in seen:
        return 0
    seen.add(function)
    callees = (function.__globals__.get(name) for name in function.__code__.co_names)
    return len(function.__code__.co_code) + sum(code_size(callee, kinds, seen) for callee in callees)


def arrays_in(value: Any) -> Iterator[Array]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        yield from itertools.chain.from_iterable(map(arrays_in, value))


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...], seconds: float = math.inf) -> Any:
    """Raises `InterpreterTimeout` after so long, and leaves the arrays half changed. One thread at a time may
    have a limit."""
    _Clock.deadline = time.perf_counter() + seconds
    with np.errstate(all="ignore"):
        return interpreted(function)(*values.viewed(arguments))
