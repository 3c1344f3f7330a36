"""Renders the paragraph templates in `exhibits/paragraphs/`, or the filer's replacements for them.

Each file contains Jinja templates under `## name` headings. A line break becomes a space, and a blank line or a
list item starts a new paragraph.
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
from exhibits.text.rounding import people_text
from exhibits.text.wording import capitalized, figure, percent, plain, power_words, watts, watts_beside

_FILING_FILES = (
    "station",
    "engineering",
    "docket",
    "decision",
    "class_a",
    "design",
    "checklist",
    "group",
    "common",
    "caveats",
)
_OTHER_FILES = ("commands", "listen", "trial", "site")
_HEADING = re.compile(r"\s*##\s*(\S+)\s*")


class TemplateSource(NamedTuple):
    """The text of one template. `line` is the line number of its heading."""

    file: str
    line: int
    text: str


def _comma(loop: LoopContext, last: str = "and") -> str:
    """Return the separator that precedes the current item of a list."""
    return "" if loop.first else f", {last} " if loop.last else ", "


# Templates may come from users, so they run in a sandbox. Values are never evaluated as templates.
_JINJA = ImmutableSandboxedEnvironment(
    undefined=StrictUndefined,
    trim_blocks=False,
    finalize=lambda value: f"{value:,}" if type(value) is int else re.sub(r"[\x00-\x1f]", " ", str(value)),
)
_JINJA.globals["comma"] = _comma
_FILTERS: dict[str, Callable[..., str]] = {
    "capital": lambda text: capitalized(str(text)),
    "counted": counted,
    "figure": figure,
    "listed": listed,
    "people": people_text,
    "percent": percent,
    "power": power_words,
    "watts": watts,
    "watts_beside": watts_beside,
}
_JINJA.filters |= _FILTERS
_SANDBOX = sandbox.Sandbox(_JINJA, _FILTERS)
_overrides: ContextVar[Mapping[str, TemplateSource] | None] = ContextVar("reworded", default=None)


def _parse_file(file: str, text: str) -> dict[str, TemplateSource]:
    """Split a wording file into its templates, keyed by name."""
    lines = text.split("\n")
    sources: dict[str, TemplateSource] = {}
    starts = [
        (index, heading[1]) for index, line in enumerate(lines) if (heading := _HEADING.fullmatch(line))
    ]
    for (start, name), (end, _) in zip(starts, [*starts[1:], (len(lines), "")], strict=False):
        if name in sources:
            raise InputError(
                f"{file}, line {start + 1}: {name} is already defined at line {sources[name].line}"
            )
        body = lines[start + 1 : end]
        # `daytimer wording` joins several files, so the comments that open one follow the last template of another.
        while body and (not body[-1].strip() or body[-1].startswith("# ")):
            body.pop()
        sources[name] = TemplateSource(file, start + 1, "\n".join(body).rstrip())
    return sources


def _read_built_in(name: str) -> str:
    return (files("exhibits") / "paragraphs" / f"{name}.txt").read_text(encoding="utf-8")


def filing_templates() -> str:
    """Return the text of every template that a filing uses, joined into one file."""
    return "\n".join(map(_read_built_in, _FILING_FILES))


@cache
def _built_in_sources() -> dict[str, TemplateSource]:
    names = (*_FILING_FILES, *_OTHER_FILES)
    sources: dict[str, TemplateSource] = {}
    for name in names:
        sources |= _parse_file(f"{name}.txt", _read_built_in(name))
    return sources


@cache
def _compile(source: TemplateSource, is_custom: bool) -> Template:
    # Mark the paragraph breaks now, so that a blank line left by a false condition does not become one.
    lines = source.text.split("\n")
    breaks = list_breaks(lines)
    text = "\n".join(
        f"\x00{line}" if index in breaks or not line.strip() else line for index, line in enumerate(lines)
    )
    try:
        return _SANDBOX.compile(text) if is_custom else _JINJA.from_string(text)
    except TemplateSyntaxError as error:
        raise InputError(f"{source.file}, line {source.line + error.lineno}: {error.message}") from None
    except (RecursionError, SyntaxError, MemoryError, ValueError):
        # These are the limits of Python's own compiler.
        raise InputError(
            f"{source.file}, line {source.line}: the template is nested too deeply, or contains a number that is too long"
        ) from None


@contextmanager
def use_wording(file: str, text: str) -> Iterator[None]:
    """Use the templates in a user's wording file in place of the built-in ones with the same names."""
    overrides = _parse_file(file, text)
    if not overrides:
        raise InputError(
            f"{file}: the file has no headings, such as `## engineering.introduction`. "
            "Run `daytimer wording` to see the format."
        )
    for name, source in overrides.items():
        if name not in _built_in_sources():
            suggestion = "".join(
                f"; did you mean {similar}?"
                for similar in difflib.get_close_matches(name, _built_in_sources(), 1)
            )
            raise InputError(f"{file}, line {source.line}: there is no paragraph named {name}{suggestion}")
        _compile(source, is_custom=True)
    token = _overrides.set(overrides)
    try:
        yield
    finally:
        _overrides.reset(token)


def has_template(name: str) -> bool:
    return name in _built_in_sources()


def _error_message(name: str, source: TemplateSource, error: Exception, facts: Mapping[str, object]) -> str:
    """Describe a rendering error. For an undefined variable, report the line of its first use and the valid names."""
    line = source.line
    cause = str(error)
    if isinstance(error, sandbox.LimitError):
        # Jinja puts the template's own line numbers in the traceback.
        frames = traceback.extract_tb(error.__traceback__)
        line += next((frame.lineno or 0 for frame in frames if frame.filename == "<template>"), 0)
    if undefined := re.fullmatch(r"'(\w+)' is undefined", cause):
        if first_use := re.search(rf"\{{[{{%][^}}]*?\b{undefined[1]}\b", source.text):
            line += 1 + source.text.count("\n", 0, first_use.end())
        available = listed(sorted(facts)) if facts else "none"
        cause = f"it has no variable named {undefined[1]}; its variables are: {available}"
    return f"{source.file}, line {line}: the paragraph {name} cannot be rendered: {cause}"


def paragraphs(name: str, /, **facts: object) -> list[str]:
    """Render a template, and return its nonempty paragraphs."""
    override = (_overrides.get() or {}).get(name)
    source = override or _built_in_sources()[name]
    try:
        template = _compile(source, is_custom=bool(override))
        text = sandbox.render(template, facts) if override else template.render(facts)
    except (TemplateError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(_error_message(name, source, error, facts)) from None
    tidied = (re.sub(r" (?=[,.;:)](\s|$))", "", plain(part)) for part in text.split("\x00"))
    return list(filter(None, tidied))


def sentence(name: str, /, **facts: object) -> str:
    """Render a template as a single string."""
    return " ".join(paragraphs(name, **facts))
