"""Hashes that tell whether a result would come out the same again."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from warehouse.store import SQL_FOLDER


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def code_digest() -> str:
    """Of all the code and shipped data that results depend on."""
    specs = [
        find_spec(package) for package in ("am_engine", "data_contracts", "ingest", "warehouse", "flows")
    ]
    folders = [SQL_FOLDER, *(Path(spec.origin).parent for spec in specs if spec and spec.origin)]
    files = [
        p
        for folder in folders
        for p in sorted(folder.rglob("*"))
        if p.is_file() and "__pycache__" not in p.parts
    ]
    return digest([hashlib.sha256(path.read_bytes()).hexdigest() for path in files])
