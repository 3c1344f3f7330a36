"""The last run's results by channel, so that a refresh studies only the channels whose inputs changed."""

import errno
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import polars as pl
from pydantic import BaseModel

from am_engine import Operation
from am_engine.studies.every_study import DEPENDS_WITHIN_KHZ
from am_study.console import warn
from am_study.pipeline.fingerprint import digest
from data_contracts.frames import Frames

_MARKER = b"daytimer channel cache\n"
_INDEX = "index.json"
# What zipfile raises depends on which part of the file is damaged.
_DAMAGE = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def channel_keys(
    operations: Sequence[Operation],
    frequencies_khz: Sequence[int],
    of_facility: dict[int, object],
    common: str,
) -> dict[int, str]:
    """A hash of all that each channel's results depend on."""
    periods, on_channel = defaultdict(list), defaultdict(list)
    for operation in operations:
        periods[operation.facility_id].append((operation.period, operation.power_w))
    for operation in operations:
        facility_id = operation.facility_id
        on_channel[operation.frequency_khz].append(
            (*vars(operation).values(), periods[facility_id], of_facility.get(facility_id))
        )
    own = {frequency_khz: digest(found) for frequency_khz, found in on_channel.items()}
    offsets = range(-DEPENDS_WITHIN_KHZ, DEPENDS_WITHIN_KHZ + 1, 10)
    return {khz: digest(common, [own.get(khz + offset) for offset in offsets]) for khz in frequencies_khz}


class _Index(BaseModel):
    keys: dict[int, str]
    tables: list[str]


class ChannelCache:
    """One zip file, after a line that marks it as daytimer's. It can be deleted, and a damaged one is ignored."""

    def __init__(self, data_dir: Path) -> None:
        self.path = data_dir / "cache" / "daytimer-channels.zip"

    def load(self, keys: dict[int, str]) -> tuple[set[int], Frames]:
        """The channels whose keys still match, and their rows. The zip format checks each member as it is read."""
        try:
            with zipfile.ZipFile(self.path) as archive:
                index = _Index.model_validate_json(archive.read(_INDEX))
                valid = {khz for khz, key in keys.items() if index.keys.get(khz) == key}
                if not valid:
                    return set(), {}
                wanted = pl.col("frequency_khz").is_in(list(valid))
                return valid, {name: pl.read_ipc(archive.read(name)).filter(wanted) for name in index.tables}
        except _DAMAGE:
            return set(), {}

    def _is_someone_elses(self) -> bool:
        if not self.path.exists():
            return False
        with self.path.open("rb") as file:
            # A run that was killed may have written only part of the marker.
            return not _MARKER.startswith(file.read(len(_MARKER)))

    def _write(self, keys: dict[int, str], tables: Frames) -> None:
        if self._is_someone_elses():
            raise FileExistsError(errno.EEXIST, "daytimer did not write the file that is there")
        self.path.parent.mkdir(exist_ok=True)
        try:
            with self.path.open("wb") as file:
                file.write(_MARKER)
                with zipfile.ZipFile(file, "w") as archive:
                    for name, frame in tables.items():
                        archive.writestr(name, frame.write_ipc(None, compression="lz4").getvalue())
                    archive.writestr(_INDEX, _Index(keys=keys, tables=list(tables)).model_dump_json())
        except OSError:
            # On a full disk, the warehouse needs the room.
            self.path.unlink(missing_ok=True)
            raise

    def save(self, keys: dict[int, str], tables: Frames) -> None:
        """Keep these tables in place of the last run's. If that fails, the run goes on."""
        try:
            self._write(keys, tables)
        except OSError as error:
            warn(
                f"warning: {self.path} cannot be written, so the next run studies every channel: {error.strerror}"
            )
