"""Reads a TOML file of settings, within stated limits, and says what is wrong with one in a single line."""

import difflib
import hashlib
import re
import reprlib
import tomllib
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from am_engine.pasted_text import PastedTextError, as_it_looked, with_literal_paths

LARGEST_FILE_BYTES = 1_000_000
DEEPEST_NESTING = 16
LONGEST_WORD = 200
_MOST_PROBLEMS_NAMED = 5
_CURLY_QUOTE = re.compile(r"[\u2018-\u201f]")
NAME_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,119}$"
_LONGEST_TIDIED_NAME = 100
Model = TypeVar("Model", bound=BaseModel)

# A string that never closes runs to the end, so that no text is scanned twice.
_TOKEN = re.compile(
    r'''(?P<text>"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|\'\'\'.*?(?:\'{3,5}|\Z)|"(?:\\.|[^"\\\n])*"?|\'[^\'\n]*\'?|\#[^\n]*)'''
    r"|(?P<word>[^\s\"'#.,=\[\]{}]+)|(?P<mark>[.,=\[\]{}\n])",
    re.DOTALL,
)


class ScenarioError(ValueError):
    """A scenario that cannot be used; the message names the file and the setting."""


def _refuse_past_limits(text: str, path: Path) -> None:
    """Python's parser recurses on nesting, and takes the square of a dotted key's length in memory."""
    depth = dots = 0
    for token in _TOKEN.finditer(text):
        if mark := token["mark"]:
            depth += (mark in "[{") - (mark in "]}" and depth > 0)
            dots = dots + 1 if mark == "." else 0
        if max(depth, dots + 1) > DEEPEST_NESTING:
            past = f"nested over the limit of {DEEPEST_NESTING} deep"
        elif len(token["word"] or "") > LONGEST_WORD:
            past = f"a number or key is over the limit of {LONGEST_WORD} characters"
        else:
            continue
        raise ScenarioError(f"{path}, line {text.count(chr(10), 0, token.start()) + 1}: {past}")


def _as_typed(text: str, path: Path) -> str:
    """Restore pasted text, and keep the backslashes of Windows paths."""

    def keep_paths(token: re.Match[str]) -> str:
        if token[0].isspace() and not token[0].isascii():
            return " "  # a no-break space between a key and its value
        try:
            return with_literal_paths(token[0]) if token[0].startswith('"') else token[0]
        except PastedTextError as error:
            error.line += token.string.count("\n", 0, token.start())
            raise

    try:
        text = as_it_looked(text.replace("\r\n", "\n").replace("\r", "\n"))
        text = "\n".join([*text.splitlines(), ""])
        return re.sub(rf"{_TOKEN.pattern}|\s", keep_paths, text, flags=re.DOTALL)
    except PastedTextError as error:
        raise ScenarioError(f"{path}, line {error.line}: {error}") from None


def _syntax_error(error: tomllib.TOMLDecodeError, text: str, path: Path) -> ScenarioError:
    """Name the two usual causes, which the parser's own message does not."""
    for token in _TOKEN.finditer(text):
        string = token["text"] or ""
        opening = string[:3] if string.startswith(('"""', "'''")) else string[:1]
        is_unclosed = opening not in ("", "#") and not string.removeprefix(opening).endswith(opening)
        if _CURLY_QUOTE.search(token["word"] or "") or (is_unclosed and _CURLY_QUOTE.search(string)):
            line = text.count("\n", 0, token.start()) + 1
            return ScenarioError(
                f"{path}, line {line}: the quotes are curly, as a word processor types them. "
                'TOML needs straight quotes (") around a value.'
            )
    is_about_escape = "\\" in text and re.search("Unescaped|hex value|Illegal character", str(error))
    hint = ". If a backslash is part of a path, put the text in single quotes" if is_about_escape else ""
    return ScenarioError(f"{path}: not valid TOML: {_brief(str(error))}{hint}")


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file, also as Windows editors save it."""
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise ScenarioError(f"{path}: {error.strerror}") from None
    if len(raw) > LARGEST_FILE_BYTES:
        raise ScenarioError(f"{path}: larger than the 1 MB limit for a settings file")
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", "replace")
    text = _as_typed(text, path)
    _refuse_past_limits(text, path)
    try:
        settings = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(error, text, path) from None
    if not settings:
        raise ScenarioError(f"{path}: the file has no settings")
    return settings


def name_from_file(path: Path) -> str:
    """The name for a scenario, case or sweep whose file sets none: `proposal (1).toml` gives `proposal_1`."""
    name = path.stem.replace(" ", "_")
    if re.fullmatch(NAME_PATTERN, name):
        return name
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    name = re.sub(r"[^A-Za-z0-9.-]+", "_", unaccented).strip("_.-")
    if 0 < len(name) <= _LONGEST_TIDIED_NAME and not any(c.isalnum() and not c.isascii() for c in unaccented):
        return name
    # Letters are lost, so a hash keeps two such files from getting the same name.
    suffix = hashlib.sha256(unaccented.encode(errors="replace")).hexdigest()[:6]
    return f"{name[:_LONGEST_TIDIED_NAME] or 'file'}_{suffix}"


def _brief(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= 300 else f"{line[:150]} ... {line[-100:]}"


def validated(model: type[Model], settings: dict[str, Any], origin: object) -> Model:
    """Build a model, or refuse the unknown keys and bad values by name."""
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        problems = error.errors(include_url=False)
        named = dict.fromkeys(_brief(_explain(model, problem)) for problem in problems[:_MOST_PROBLEMS_NAMED])
        more = len(problems) - _MOST_PROBLEMS_NAMED
        rest = f"; and {more:,} more" if more > 0 else ""
        raise ScenarioError(f"{origin}: {'; '.join(named)}{rest}") from None


def _explain(model: Any, problem: Any) -> str:
    key = ".".join(str(part) for part in problem["loc"][:2])
    if problem["type"] == "missing":
        return f"{key} is missing"
    if problem.get("ctx", {}).get("pattern") == NAME_PATTERN:
        return (
            f"{key} = {reprlib.repr(problem['input'])}: a name starts with a letter or digit, and has up to 120 "
            "letters, digits, underscores, periods and hyphens"
        )
    if problem["type"] != "extra_forbidden":
        return f"{key} = {reprlib.repr(problem['input'])}: {problem['msg']}"
    section = model.model_fields[problem["loc"][0]].annotation if len(problem["loc"]) > 1 else model
    close = difflib.get_close_matches(
        problem["loc"][-1][:LONGEST_WORD], getattr(section, "model_fields", ()), 1
    )
    return f"unknown setting {key}" + (f" (did you mean {close[0]}?)" if close else "")
