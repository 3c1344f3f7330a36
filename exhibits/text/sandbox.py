"""Compiles a filer's template with limits, so that it cannot run for long or exhaust memory.

Jinja's sandbox restricts only access to Python. This module also rejects, when the file is read, any construct that
a paragraph does not need. The remaining loops, filters and operators use up a budget of steps during rendering.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

from jinja2 import Environment, Template, TemplateRuntimeError, TemplateSyntaxError, nodes
from jinja2.visitor import NodeTransformer

MAX_TEMPLATE_LENGTH = 20_000
MAX_OUTPUT_LENGTH = 50_000
MAX_VALUE_SIZE = 5_000
MAX_LOOP_DEPTH = 2
MAX_STEPS = 200_000
_MAX_DIGITS = 20

_JINJA_FILTERS = frozenset(
    """abs capitalize count d default first float format int join last length list lower map max min reject
    rejectattr replace reverse round select selectattr sort string sum title trim truncate unique upper""".split()  # noqa: SIM905
)
_METHODS = frozenset(
    """capitalize cell cycle endswith get items keys lower lstrip number removeprefix removesuffix rstrip split
    startswith strftime strip title upper values""".split()  # noqa: SIM905
)
_FORBIDDEN_NODES = {
    nodes.Macro: "a macro",
    nodes.CallBlock: "a call block",
    nodes.FilterBlock: "a filter block",
    nodes.AssignBlock: "a set block",
    nodes.Block: "a block",
    nodes.Extends: "extends",
    nodes.Include: "include",
    nodes.Import: "import",
    nodes.FromImport: "import",
    nodes.Dict: "a dictionary",
    nodes.Pow: "the ** operator",
}
# A % format that can pad a value to any width: 100 or more, a width given as an argument, or a named field.
_WIDE_FORMAT = re.compile(r"%[-+ #.\d]{0,8}(?:\d{3}|[*(])|%[-+ #.\d]{9}")
_steps_left: ContextVar[int] = ContextVar("steps_left")
_Value = TypeVar("_Value")


class LimitError(TemplateRuntimeError):
    """A template exceeded a limit during rendering."""


def _spend_steps(steps: int) -> None:
    # Outside `render` this raises LookupError, which also stops Jinja from evaluating filters as it compiles.
    _steps_left.set(_steps_left.get() - steps)
    if _steps_left.get() < 0:
        raise LimitError(f"rendering exceeds the limit of {MAX_STEPS:,} steps")


def _size(value: object) -> int:
    """Estimate the number of characters or items in a value."""
    if type(value) is list or type(value) is tuple:
        return 1 + sum(map(_size, value))
    if isinstance(value, int):
        return 1 + value.bit_length() // 3
    return max(len(value), 1) if isinstance(value, str) else 1


def _check_size(size: int) -> None:
    if size > MAX_VALUE_SIZE:
        raise LimitError(f"a value is over the limit of {MAX_VALUE_SIZE:,} characters or items")
    _spend_steps(size)


def _checked(value: _Value) -> _Value:
    _check_size(_size(value))
    return value


def _check_format(text: object) -> None:
    if _WIDE_FORMAT.search(str(text)):
        raise LimitError("a format may not have a named field, or a width or precision over 99")


def _times(left: Any, right: Any) -> Any:
    for sequence, count in ((left, right), (right, left)):
        if isinstance(sequence, str | list | tuple) and isinstance(count, int):
            _check_size(_size(sequence) * max(count, 0))
    return _checked(left * right)


def _modulo(left: Any, right: Any) -> Any:
    _check_format(left)
    return _checked(left % right)


def _loop_items(items: Any, steps_per_item: int) -> list[Any]:
    item_list = list(items)
    _spend_steps(steps_per_item * len(item_list))
    return item_list


def _limited_filter(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def limited(*arguments: Any, **options: Any) -> Any:
        inputs = (*arguments, *options.values())
        _spend_steps(sum(map(_size, inputs)))
        if name == "format":
            _check_format(inputs[0])
        if name in ("round", "percent") and any(
            isinstance(n, int) and abs(n) > _MAX_DIGITS for n in inputs[1:]
        ):
            raise LimitError(f"{name} takes at most {_MAX_DIGITS} digits")
        result = function(*arguments, **options)
        return _checked(list(result) if isinstance(result, Iterator) else result)

    return limited


def _apply_filter(name: str, value: nodes.Expr, *arguments: nodes.Expr) -> nodes.Filter:
    """Pass a value through one of the filters that `Sandbox` adds."""
    return nodes.Filter(value, name, list(arguments), [], None, None, lineno=value.lineno)


class _AddLimits(NodeTransformer):
    """Rewrites a template so that each loop, and each expression that can grow a value, is checked."""

    def generic_visit(self, node: nodes.Node, *args: Any, **kwargs: Any) -> nodes.Node:
        node = super().generic_visit(node)
        if isinstance(node, nodes.For):
            steps = sum(1 for _ in node.find_all(nodes.Node))
            node.iter = _apply_filter("_loop_items", cast(nodes.Expr, node.iter), nodes.Const(steps))
        elif isinstance(node, nodes.Mul | nodes.Mod):
            return _apply_filter(
                "_times" if isinstance(node, nodes.Mul) else "_modulo", node.left, node.right
            )
        elif isinstance(node, nodes.Add | nodes.Concat | nodes.List | nodes.Tuple | nodes.Call):
            # A tuple can also be the target of an assignment.
            return _apply_filter("_checked", node) if getattr(node, "ctx", "load") == "load" else node
        return node


def _forbidden_call(call: nodes.Call) -> str | None:
    """Describe a call that is not allowed, or return None if it is allowed."""
    if isinstance(call.node, nodes.Name):
        return None if call.node.name == "comma" else f"{call.node.name}()"
    if not isinstance(call.node, nodes.Getattr):
        return "a call of that kind"
    if call.node.attr == "cell" and (call.args or call.kwargs or call.dyn_args or call.dyn_kwargs):
        return ".cell() with arguments"
    return None if call.node.attr in _METHODS else f".{call.node.attr}()"


class Sandbox:
    """A restricted copy of a Jinja environment. It allows `extra_filters` and a safe subset of Jinja's filters."""

    def __init__(self, environment: Environment, extra_filters: Mapping[str, object]) -> None:
        self._allowed = _JINJA_FILTERS | extra_filters.keys()
        self._environment = environment.overlay(optimized=False)
        self._environment.globals = {"comma": environment.globals["comma"]}
        self._environment.filters = {
            name: _limited_filter(name, environment.filters[name]) for name in self._allowed
        } | {"_loop_items": _loop_items, "_times": _times, "_modulo": _modulo, "_checked": _checked}

    def _forbidden(self, node: nodes.Node, loop_depth: int) -> str | None:
        """Describe a construct that is not allowed, or return None if it is allowed."""
        if isinstance(node, nodes.For) and node.recursive:
            return "a recursive loop"
        if isinstance(node, nodes.For) and loop_depth >= MAX_LOOP_DEPTH:
            return f"loops nested more than {MAX_LOOP_DEPTH} deep"
        if isinstance(node, nodes.Call):
            return _forbidden_call(node)
        if isinstance(node, nodes.Filter) and node.name not in self._allowed:
            return f"the filter {node.name}"
        if isinstance(node, nodes.Name) and node.name == "comma" and node.ctx != "load":
            return "a variable named comma"
        return _FORBIDDEN_NODES.get(type(node))

    def _check(self, node: nodes.Node, loop_depth: int = 0) -> None:
        if forbidden := self._forbidden(node, loop_depth):
            raise TemplateSyntaxError(f"a wording file may not use {forbidden}", node.lineno)
        for child in node.iter_child_nodes():
            self._check(child, loop_depth + isinstance(node, nodes.For))

    def compile(self, text: str) -> Template:
        """Compile a template. Raises TemplateSyntaxError, with the line, for a mistake or a forbidden construct."""
        if len(text) > MAX_TEMPLATE_LENGTH:
            raise TemplateSyntaxError(
                f"a template is over the limit of {MAX_TEMPLATE_LENGTH:,} characters", 0
            )
        tree = self._environment.parse(text)
        self._check(tree)
        limited = _AddLimits().visit(tree).set_environment(self._environment)
        return self._environment.from_string(limited)


def render(template: Template, facts: Mapping[str, object]) -> str:
    """Render a template that `Sandbox` compiled. Raises LimitError if it exceeds a limit."""
    token = _steps_left.set(MAX_STEPS)
    pieces = []
    length = 0
    try:
        for piece in template.generate(facts):
            pieces.append(piece)
            length += len(piece)
            if length > MAX_OUTPUT_LENGTH:
                raise LimitError(f"the rendered text is over the limit of {MAX_OUTPUT_LENGTH:,} characters")
    finally:
        _steps_left.reset(token)
    return "".join(pieces)
