"""The metadata notes stored beside a download. A note starts with its own hash, and a damaged one is ignored."""

import hashlib
import json
from pathlib import Path


def _hash(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()


def write_note(path: Path, note: dict[str, str]) -> None:
    """Write a note, replacing any earlier one."""
    body = json.dumps(note).encode()
    path.write_bytes(_hash(body) + b"\n" + body)


def read_note(path: Path) -> dict[str, str]:
    """Read a note. Return an empty one if it is missing or damaged."""
    try:
        written_hash, _, body = path.read_bytes().partition(b"\n")
    except OSError:
        return {}
    return dict(json.loads(body)) if written_hash == _hash(body) else {}
