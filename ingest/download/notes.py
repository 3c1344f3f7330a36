"""The notes kept beside a download. A note starts with its own hash, and a damaged one counts as none."""

import hashlib
import json
from pathlib import Path


def _hash(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()


def write_note(path: Path, note: dict[str, str]) -> None:
    """Keep a note in place of any earlier one."""
    body = json.dumps(note).encode()
    path.write_bytes(_hash(body) + b"\n" + body)


def read_note(path: Path) -> dict[str, str]:
    """The note as it was written, or else an empty one."""
    try:
        written_hash, _, body = path.read_bytes().partition(b"\n")
    except OSError:
        return {}
    return dict(json.loads(body)) if written_hash == _hash(body) else {}
