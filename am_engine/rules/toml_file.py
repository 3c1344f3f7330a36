"""Read a TOML settings file of limited size, and report any error in it on a single line."""

import difflib
import hashlib
import io
import re
import reprlib
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

import tomli
from pydantic import BaseModel, ValidationError

from am_engine.decoding import decode_lines
from am_engine.pasted_text import PastedTextError, clean_pasted_toml

MAX_FILE_BYTES = 1_000_000
_MAX_COMPARED_KEY_LENGTH = 200
_MAX_REPORTED_ERRORS = 5
NAME_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,119}$"
_MAX_DERIVED_NAME_LENGTH = 100
Model = TypeVar("Model", bound=BaseModel)


class ScenarioError(ValueError):
    """A scenario, case, sweep or settings file is invalid. The message names the file and the setting."""


def _parse(raw: bytes, path: Path) -> dict[str, Any]:
    # Unlike tomllib before Python 3.14, tomli reports an error's line number. It also limits nesting.
    try:
        settings = tomli.loads(clean_pasted_toml("".join(decode_lines(io.BytesIO(raw)))))
        repr(settings)  # A hexadecimal number can parse and still be too long for a message to print.
        return settings
    except UnicodeError:
        raise ScenarioError(f"{path}: the text is cut off or damaged") from None
    except PastedTextError as error:
        raise ScenarioError(f"{path}, line {error.line}: {error}") from None
    except tomli.TOMLDecodeError as error:
        message = f"{path}, line {error.lineno}: not valid TOML: {_shorten(error.msg)}"
        if "\\" in error.doc.split("\n")[error.lineno - 1]:
            message += ". If a backslash is part of a path, put the text in single quotes"
        raise ScenarioError(message) from None
    except RecursionError:
        raise ScenarioError(f"{path}: tables, lists or dotted keys are nested too deeply") from None
    except ValueError:  # Python limits the digits of an integer.
        raise ScenarioError(f"{path}: a number has too many digits") from None


def read_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file, including one saved in any of the encodings that Windows editors use."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ScenarioError(f"{path}: {error.strerror}") from None
    if len(raw) > MAX_FILE_BYTES:
        raise ScenarioError(f"{path}: larger than the 1 MB limit for a settings file")
    settings = _parse(raw, path)
    if not settings:
        raise ScenarioError(f"{path}: the file has no settings")
    return settings


def name_from_file(path: Path) -> str:
    """Derive a name for a scenario, case or sweep whose file sets none: `proposal (1).toml` becomes `proposal_1`."""
    name = path.stem.replace(" ", "_")
    if re.fullmatch(NAME_PATTERN, name):
        return name
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    name = re.sub(r"[^A-Za-z0-9.-]+", "_", unaccented).strip("_.-")
    if 0 < len(name) <= _MAX_DERIVED_NAME_LENGTH and not any(
        c.isalnum() and not c.isascii() for c in unaccented
    ):
        return name
    # Some letters were dropped, so add a hash to keep two such files from getting the same name.
    suffix = hashlib.sha256(unaccented.encode(errors="replace")).hexdigest()[:6]
    return f"{name[:_MAX_DERIVED_NAME_LENGTH] or 'file'}_{suffix}"


def _shorten(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= 300 else f"{line[:150]} ... {line[-100:]}"


def validated(model: type[Model], settings: dict[str, Any], origin: object) -> Model:
    """Build a model from the settings, or raise a ScenarioError that names the unknown keys and invalid values."""
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        problems = error.errors(include_url=False)
        messages = dict.fromkeys(
            _shorten(_error_message(model, problem)) for problem in problems[:_MAX_REPORTED_ERRORS]
        )
        omitted_count = len(problems) - _MAX_REPORTED_ERRORS
        suffix = f"; and {omitted_count:,} more" if omitted_count > 0 else ""
        raise ScenarioError(f"{origin}: {'; '.join(messages)}{suffix}") from None


def _error_message(model: Any, problem: Any) -> str:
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
    suggestions = difflib.get_close_matches(
        problem["loc"][-1][:_MAX_COMPARED_KEY_LENGTH], getattr(section, "model_fields", ()), 1
    )
    return f"unknown setting {key}" + (f" (did you mean {suggestions[0]}?)" if suggestions else "")
