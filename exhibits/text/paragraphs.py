"""Fills in the paragraphs of `exhibits/paragraphs/`, or a filer's own in their place.

Each file holds Jinja templates under `## name` headings. Line breaks are spaces, and a blank line or
a list item starts a paragraph.
"""

import difflib
import re
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from jinja2 import StrictUndefined, Template, TemplateError, TemplateSyntaxError
from jinja2.runtime import LoopContext
from jinja2.sandbox import ImmutableSandboxedEnvironment

from am_study import InputError
from am_study.wording import counted, listed
from exhibits.text import sandbox
from exhibits.text.lists import list_breaks
from exhibits.text.wording import capitalised, figure, percent, plain, power_words, watts, watts_beside

_FILES = ("station", "docket", "design", "checklist", "group", "common", "caveats")
_NOT_OF_A_FILING = ("commands", "site")
_HEADING = re.compile(r"\s*##\s*(\S+)\s*")


class Source(NamedTuple):
    """`line` is that of its heading."""

    file: str
    line: int
    text: str


def _comma(loop: LoopContext, last: str = "and") -> str:
    """What goes before each item of a list."""
    return "" if loop.first else f", {last} " if loop.last else ", "


# A template may be anyone's, and a value is never read as one.
_JINJA = ImmutableSandboxedEnvironment(
    undefined=StrictUndefined,
    trim_blocks=False,
    finalize=lambda value: f"{value:,}" if type(value) is int else re.sub(r"[\x00-\x1f]", " ", str(value)),
)
_JINJA.globals["comma"] = _comma
_FILTERS: dict[str, Callable[..., str]] = {
    "capital": lambda text: capitalised(str(text)),
    "counted": counted,
    "figure": figure,
    "listed": listed,
    "percent": percent,
    "power": power_words,
    "watts": watts,
    "watts_beside": watts_beside,
}
_JINJA.filters |= _FILTERS
_SANDBOX = sandbox.Sandbox(_JINJA, _FILTERS)
_reworded: ContextVar[Mapping[str, Source] | None] = ContextVar("reworded", default=None)


def _sources(file: str, text: str) -> dict[str, Source]:
    lines, found = text.split("\n"), dict[str, Source]()
    starts = [(k, heading[1]) for k, line in enumerate(lines) if (heading := _HEADING.fullmatch(line))]
    for (start, name), (end, _) in zip(starts, [*starts[1:], (len(lines), "")], strict=False):
        if name in found:
            raise InputError(f"{file}, line {start + 1}: {name} is already given, at line {found[name].line}")
        body = lines[start + 1 : end]
        # `daytimer wording` joins several files, so the comments that open one follow the last template of another.
        while body and (not body[-1].strip() or body[-1].startswith("# ")):
            body.pop()
        found[name] = Source(file, start + 1, "\n".join(body).rstrip())
    return found


def _text_of(name: str) -> str:
    return (files("exhibits") / "paragraphs" / f"{name}.txt").read_text(encoding="utf-8")


def filings_wording() -> str:
    """Every template that a filing uses, as one file."""
    return "\n".join(map(_text_of, _FILES))


@cache
def _built_in() -> dict[str, Source]:
    names = (*_FILES, *_NOT_OF_A_FILING)
    return {key: each for name in names for key, each in _sources(f"{name}.txt", _text_of(name)).items()}


@cache
def _template(source: Source, is_own: bool) -> Template:
    # Mark the paragraph breaks now, so that a blank line left by a false condition does not become one.
    lines = source.text.split("\n")
    breaks = list_breaks(lines)
    text = "\n".join(
        f"\x00{line}" if k in breaks or not line.strip() else line for k, line in enumerate(lines)
    )
    try:
        return _SANDBOX.compile(text) if is_own else _JINJA.from_string(text)
    except TemplateSyntaxError as error:
        raise InputError(f"{source.file}, line {source.line + error.lineno}: {error.message}") from None
    except (RecursionError, SyntaxError, MemoryError, ValueError):
        # These are the limits of Python's own compiler.
        raise InputError(
            f"{source.file}, line {source.line}: it is nested too deeply, or has too long a number"
        ) from None


@contextmanager
def reworded(file: str, text: str) -> Iterator[None]:
    """Within this, the templates of a user's file stand in for those of the same names."""
    if not (own := _sources(file, text)):
        raise InputError(
            f"{file}: no line is a heading such as `## station.night_gain`; see `daytimer wording`"
        )
    for name, source in own.items():
        if name not in _built_in():
            close = "".join(
                f"; did you mean {each}?" for each in difflib.get_close_matches(name, _built_in(), 1)
            )
            raise InputError(f"{file}, line {source.line}: no paragraph is called {name}{close}")
        _template(source, is_own=True)
    token = _reworded.set(own)
    try:
        yield
    finally:
        _reworded.reset(token)


def is_written(name: str) -> bool:
    return name in _built_in()


def _complaint(name: str, source: Source, error: Exception, facts: Mapping[str, object]) -> str:
    """An unknown name is given with the line that first has it, and the names that would do."""
    line, cause = source.line, str(error)
    if isinstance(error, sandbox.LimitError):
        # Jinja puts the template's own line numbers in the traceback.
        frames = traceback.extract_tb(error.__traceback__)
        line += next((frame.lineno or 0 for frame in frames if frame.filename == "<template>"), 0)
    if unknown := re.fullmatch(r"'(\w+)' is undefined", cause):
        if use := re.search(rf"\{{[{{%][^}}]*?\b{unknown[1]}\b", source.text):
            line += 1 + source.text.count("\n", 0, use.end())
        cause = f"it has no fact called {unknown[1]}; it has {listed(sorted(facts)) if facts else 'none'}"
    return f"{source.file}, line {line}: {name} cannot be written: {cause}"


def paragraphs(name: str, /, **facts: object) -> list[str]:
    """The paragraphs of one template, without any that come out empty."""
    own = (_reworded.get() or {}).get(name)
    source = own or _built_in()[name]
    try:
        template = _template(source, is_own=bool(own))
        text = sandbox.render(template, facts) if own else template.render(facts)
    except (TemplateError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(_complaint(name, source, error, facts)) from None
    tidied = (re.sub(r" (?=[,.;:)](\s|$))", "", plain(part)) for part in text.split("\x00"))
    return list(filter(None, tidied))


def sentence(name: str, /, **facts: object) -> str:
    """The same as one piece of text."""
    return " ".join(paragraphs(name, **facts))
