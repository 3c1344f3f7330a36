"""Puts new files in the place of old ones, all or none, and says in one line why it could not."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from warehouse.store import WarehouseError


class NotWrittenError(WarehouseError, OSError):
    """Files could not be written, and any earlier ones are whole."""


@contextmanager
def writing_in(folder: Path, what: str) -> Iterator[None]:
    """Turns a full disk and its like into a NotWrittenError."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
    except duckdb.IOException as error:
        # Any other is a fault in reading the warehouse.
        if not (
            found := re.search(
                r'(?:Could not (?:write|fsync|close)|Cannot open) file .*: ([^"\n]+)', str(error)
            )
        ):
            raise
        cause = found[1]
    else:
        return
    raise NotWrittenError(f"{what} was not written in {folder}, and any earlier one stands: {cause}")


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each to a name that is free. If one fails, or is interrupted, all go back."""
    done = []
    try:
        for source, target in moves:
            done.append((source, target))
            source.rename(target)
    except BaseException as error:
        for source, target in reversed(done):
            if os.path.lexists(target) and not os.path.lexists(source):
                target.rename(source)
        if isinstance(error, PermissionError):
            # Windows will not rename an open file, nor a folder that holds one.
            held = min(done[-1], key=lambda path: len(str(path)))
            what = f"{held.name}, or a file in it," if held.is_dir() else held.name
            raise PermissionError(
                f"{what} is open in another program, or protected; close it and try again"
            ) from error
        raise


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{ending}")


def replace_files(folder: Path, contents: Mapping[str, bytes], what: str) -> list[Path]:
    """Write files by name, and give their paths. No old one is touched until every new one is whole."""
    paths = [folder / name for name in contents]
    with writing_in(folder, what):
        folder.mkdir(parents=True, exist_ok=True)
        # A link is written through, as it would be by opening it.
        targets = [Path(os.path.realpath(path)) for path in paths]
        earlier = [path for path in targets if path.exists()]
        for path in earlier:
            if not (path.is_file() and os.access(path, os.W_OK)):
                raise OSError(f"{path.name} is read-only, or is not a file")
        try:
            for path, content in zip(targets, contents.values(), strict=True):
                _beside(path, "new").write_bytes(content)
            retiring = [(path, _beside(path, "old")) for path in earlier]
            move_all([*retiring, *((_beside(path, "new"), path) for path in targets)])
        finally:
            for path in targets:
                # An old file is kept if it could not be put back.
                for ending in ("new", "old") if path.exists() else ("new",):
                    with suppress(OSError):
                        _beside(path, ending).unlink()
    return paths
