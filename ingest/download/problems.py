"""Writes a short report of the pages and headers that could not be parsed, for a user to attach to a bug report."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ingest.files import InputError, files_in

_REPORT_STEM = "not-understood"
_MAX_PROBLEMS_PER_SOURCE = 3
_MAX_EXCERPT_LENGTH = 6000
_MAX_FILES = 8
_LINES_PER_FILE = 2


class ParseProblem(NamedTuple):
    """Something that a source sent and daytimer could not read. The excerpt is public data."""

    source: str
    cause: str
    excerpt: str = ""


def first_lines(paths: Iterable[Path]) -> str:
    """Return the first lines of each file, or of each member of a zip."""
    lines = []
    for path in paths:
        with suppress(InputError):
            for file in files_in(path)[:_MAX_FILES]:
                lines += [f"{file.name}:", *(line[:1000] for line in file.head[:_LINES_PER_FILE])]
    return "\n".join(lines)


def _checksum_line(body: bytes) -> bytes:
    return f"checksum {hashlib.sha256(body).hexdigest()[:16]}\n".encode()


def _is_unedited_report(path: Path) -> bool:
    content = path.read_bytes()
    body = content.rpartition(b"checksum ")[0]
    return content == body + _checksum_line(body)


def write_report(data_dir: Path, problems: Sequence[ParseProblem]) -> Path | None:
    """Write the first few problems of each source, without the data folder's path, and return the file.

    An earlier report is deleted, unless the user has edited it. If there are no problems, nothing is written.
    """
    for earlier in list(data_dir.glob(f"{_REPORT_STEM}*.txt")):
        if re.fullmatch(rf"{_REPORT_STEM}(-\d+)?", earlier.stem) and _is_unedited_report(earlier):
            earlier.unlink()
    if not problems:
        return None
    # The folder's path with its trailing separator. This is empty for the current folder, where paths have no prefix.
    folder_prefix = str(data_dir / "x").removesuffix("x")
    seen: Counter[str] = Counter()
    parts = [
        f"daytimer {version('daytimer')}, {datetime.now(UTC):%Y-%m-%d %H:%M} UTC: {len(problems)} not understood"
    ]
    for source, cause, excerpt in problems:
        seen[source] += 1
        if seen[source] <= _MAX_PROBLEMS_PER_SOURCE:
            cause = cause.replace(folder_prefix, "")
            parts.append(
                f"## {source}: {cause[:_MAX_EXCERPT_LENGTH]}\n{excerpt.strip()[:_MAX_EXCERPT_LENGTH]}"
            )
    body = ("\n\n".join(parts) + "\n\n").encode()
    numbered = (
        f"{_REPORT_STEM}.txt" if number == 1 else f"{_REPORT_STEM}-{number}.txt" for number in count(1)
    )
    path = next(data_dir / name for name in numbered if not (data_dir / name).exists())
    path.write_bytes(body + _checksum_line(body))
    return path
