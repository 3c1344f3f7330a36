"""A small report of the pages and headers that were not understood, for a user to attach to a bug report."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from ingest.files import InputError, files_in

REPORT = "not-understood.txt"
_MOST_A_SOURCE, _LONGEST_EXCERPT, _MOST_FILES, _LINES_A_FILE = 3, 6000, 8, 2


class Problem(NamedTuple):
    """Something that a source sent and daytimer could not read. The excerpt is public data."""

    source: str
    cause: str
    excerpt: str = ""


def first_lines(paths: Iterable[Path]) -> str:
    """The start of each file, or of each member of a zip."""
    lines = []
    for path in paths:
        with suppress(InputError):
            for file in files_in(path)[:_MOST_FILES]:
                lines += [f"{file.name}:", *(line[:1000] for line in file.head[:_LINES_A_FILE])]
    return "\n".join(lines)


def write_report(data_dir: Path, problems: Sequence[Problem]) -> Path | None:
    """Write the first few of each source, without the data folder's path. With none, remove an earlier report."""
    path = data_dir / REPORT
    if not problems:
        path.unlink(missing_ok=True)
        return None
    seen: Counter[str] = Counter()
    parts = [
        f"daytimer {version('daytimer')}, {datetime.now(UTC):%Y-%m-%d %H:%M} UTC: {len(problems)} not understood"
    ]
    for source, cause, excerpt in problems:
        seen[source] += 1
        if seen[source] <= _MOST_A_SOURCE:
            cause = cause.replace(str(data_dir / "x")[:-1], "")
            parts.append(f"## {source}: {cause[:_LONGEST_EXCERPT]}\n{excerpt.strip()[:_LONGEST_EXCERPT]}")
    path.write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    return path
