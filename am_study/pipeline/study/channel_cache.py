"""Caches the last run's results by period and channel, so that the next run studies only what has changed."""

import errno
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import polars as pl
from pydantic import BaseModel

from am_engine import Operation
from am_engine.studies.all_studies import DEPENDS_WITHIN_KHZ
from am_study.console import warn
from am_study.pipeline.fingerprint import digest
from data_contracts.frames import Frames

_MARKER = b"daytimer channel cache\n"
_INDEX = "index.json"
# The key of each channel, for each part of a study.
CacheKeys = dict[str, dict[int, str]]
# What zipfile raises depends on which part of the file is damaged.
_CORRUPTION_ERRORS = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def channel_keys(
    operations: Sequence[Operation],
    frequencies_khz: Sequence[int],
    facility_facts: dict[int, object],
    common: str,
) -> dict[int, str]:
    """Hash everything that each channel's results depend on."""
    operations = sorted(operations, key=lambda operation: (operation.facility_id, operation.period))
    periods, on_channel = defaultdict(list), defaultdict(list)
    for operation in operations:
        periods[operation.facility_id].append((operation.period, operation.power_w))
    for operation in operations:
        facility_id = operation.facility_id
        on_channel[operation.frequency_khz].append(
            (*vars(operation).values(), periods[facility_id], facility_facts.get(facility_id))
        )
    channel_hashes = {frequency_khz: digest(records) for frequency_khz, records in on_channel.items()}
    offsets = range(-DEPENDS_WITHIN_KHZ, DEPENDS_WITHIN_KHZ + 1, 10)
    return {
        khz: digest(common, [channel_hashes.get(khz + offset) for offset in offsets])
        for khz in frequencies_khz
    }


class _Index(BaseModel):
    keys: CacheKeys
    tables: list[str]


class ChannelCache:
    """The cache file: a marker line that identifies it as daytimer's, followed by a zip archive.

    It is safe to delete, and a damaged file is ignored.
    """

    def __init__(self, data_dir: Path) -> None:
        self.path = data_dir / "cache" / "daytimer-channels.zip"

    def load(self, part: str, keys: dict[int, str]) -> tuple[set[int], Frames]:
        """Return one part's channels whose keys still match, and their rows. The zip format checks each member."""
        try:
            with zipfile.ZipFile(self.path) as archive:
                index = _Index.model_validate_json(archive.read(_INDEX))
                valid = {khz for khz, key in keys.items() if index.keys.get(part, {}).get(khz) == key}
                if not valid:
                    return set(), {}
                is_valid = pl.col("frequency_khz").is_in(list(valid))
                names = [name for name in index.tables if name.startswith(f"{part}/")]
                return valid, {name: pl.read_ipc(archive.read(name)).filter(is_valid) for name in names}
        except _CORRUPTION_ERRORS:
            return set(), {}

    def _is_users_file(self) -> bool:
        if not self.path.exists():
            return False
        with self.path.open("rb") as file:
            # A run that was killed may have written only part of the marker.
            return not _MARKER.startswith(file.read(len(_MARKER)))

    def _write(self, keys: CacheKeys, tables: Frames) -> None:
        if self._is_users_file():
            raise FileExistsError(errno.EEXIST, "daytimer did not write the file that is already there")
        self.path.parent.mkdir(exist_ok=True)
        try:
            with self.path.open("wb") as file:
                file.write(_MARKER)
                with zipfile.ZipFile(file, "w") as archive:
                    for name, frame in tables.items():
                        archive.writestr(name, frame.write_ipc(None, compression="lz4").getvalue())
                    archive.writestr(_INDEX, _Index(keys=keys, tables=list(tables)).model_dump_json())
        except OSError:
            # On a full disk, the warehouse needs the space.
            self.path.unlink(missing_ok=True)
            raise

    def save(self, keys: CacheKeys, tables: Frames) -> None:
        """Replace the cache with these tables. If that fails, print a warning and let the run continue."""
        try:
            self._write(keys, tables)
        except OSError as error:
            warn(
                f"warning: {self.path} cannot be written, so the next run will study every channel: {error.strerror}"
            )
