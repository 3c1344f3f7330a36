"""The last run's results by channel, so that a refresh studies only the channels whose inputs changed."""

import hashlib
import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import polars as pl
from pydantic import BaseModel

from am_engine import Operation
from am_engine.studies.every_study import DEPENDS_WITHIN_KHZ
from data_contracts.frames import Frames
from flows.steps.console import warn
from flows.steps.fingerprint import digest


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
    tables: dict[str, str]  # each one's SHA-256
    checksum: str


class ChannelCache:
    """Deleting its folder is always safe, and a damaged one is ignored."""

    def __init__(self, data_dir: Path) -> None:
        self._folder = data_dir / "cache"
        self._index = self._folder / "index.json"

    def _table(self, name: str, sha256: str) -> pl.DataFrame:
        content = (self._folder / f"{name}.arrow").read_bytes()
        if hashlib.sha256(content).hexdigest() != sha256:
            raise ValueError(f"the cached table {name} is damaged")
        return pl.read_ipc(content)

    def load(self, keys: dict[int, str]) -> tuple[set[int], Frames]:
        """The channels whose keys still match, and their rows."""
        try:
            index = _Index.model_validate_json(self._index.read_bytes())
            valid = {khz for khz, key in keys.items() if index.keys.get(khz) == key}
            if not valid or index.checksum != digest(index.keys, index.tables):
                return set(), {}
            wanted = pl.col("frequency_khz").is_in(list(valid))
            return valid, {
                name: self._table(name, sha256).filter(wanted) for name, sha256 in index.tables.items()
            }
        except (OSError, ValueError):
            return set(), {}

    def save(self, keys: dict[int, str], tables: Frames) -> None:
        """Keep these tables in place of the last run's. Failing to is no reason to lose a study."""
        shutil.rmtree(self._folder, ignore_errors=True)
        try:
            self._folder.mkdir(exist_ok=True)
            hashes = {}
            for name, frame in tables.items():
                content = frame.write_ipc(None, compression="lz4").getvalue()
                (self._folder / f"{name}.arrow").write_bytes(content)
                hashes[name] = hashlib.sha256(content).hexdigest()
            index = _Index(keys=keys, tables=hashes, checksum=digest(keys, hashes))
            self._index.write_text(index.model_dump_json(), encoding="utf-8")
        except OSError as error:
            shutil.rmtree(self._folder, ignore_errors=True)
            warn(
                f"warning: {self._folder} cannot be written, so the next run studies every channel: {error.strerror}"
            )
