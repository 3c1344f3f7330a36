"""The last run's results by channel, so that a refresh studies only the channels whose inputs changed."""

import json
import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from am_engine import Operation
from am_engine.studies.whole import DEPENDS_WITHIN_KHZ
from data_contracts.frames import Frames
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


class ChannelCache:
    """Deleting its folder is always safe, and a damaged one is ignored."""

    def __init__(self, data_dir: Path) -> None:
        self._folder = data_dir / "cache"
        self._index = self._folder / "index.json"

    def load(self, keys: dict[int, str]) -> tuple[set[int], Frames]:
        """The channels whose keys still match, and their rows."""
        try:
            index = json.loads(self._index.read_text())
            valid = {khz for khz, key in keys.items() if index["keys"].get(str(khz)) == key}
            wanted = pl.col("frequency_khz").is_in(list(valid))
            return valid, {
                name: pl.read_ipc(self._folder / f"{name}.arrow").filter(wanted)
                for name in index["tables"]
                if valid
            }
        except (OSError, ValueError, KeyError, pl.exceptions.PolarsError):
            return set(), {}

    def save(self, keys: dict[int, str], tables: Frames) -> None:
        """Keep these tables in place of the last run's."""
        # The index goes first and comes back last, so that it never describes half-written tables.
        self._index.unlink(missing_ok=True)
        shutil.rmtree(self._folder, ignore_errors=True)
        self._folder.mkdir(exist_ok=True)
        for name, frame in tables.items():
            frame.write_ipc(self._folder / f"{name}.arrow", compression="lz4")
        self._index.write_text(json.dumps({"keys": keys, "tables": list(tables)}))
