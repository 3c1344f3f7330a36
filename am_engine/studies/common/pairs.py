"""Pairs of stations under a rule: a station that is being studied, and a station that it must protect."""

from typing import Any

from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel


class Pairs:
    """Every studied row of `channel` paired with every protected row of `other`.

    Arrays of pair results are indexed by studied station and then protected station. Equal pairs share one `memo`,
    so a cached function runs once for them. The channel stores only that `memo` and not this object, which would
    keep `other` in memory after it is no longer needed.
    """

    def __init__(self, channel: Channel, studied: Array, other: Channel, protected: Array) -> None:
        self.channel = channel
        self.studied = studied
        self.other = other
        self.protected = protected
        self.shape = len(studied), len(protected)
        key = studied.tobytes(), other.frequency_khz, protected.tobytes()
        self.memo: dict[Any, Any] = channel.memo.setdefault(key, {})

    def __bool__(self) -> bool:
        return all(self.shape)

    @property
    def is_co_channel(self) -> bool:
        return self.other.frequency_khz == self.channel.frequency_khz

    @property
    def studied_ids(self) -> Array:
        return self.channel.facility_id[self.studied]

    @property
    def protected_ids(self) -> Array:
        return self.other.facility_id[self.protected]

    @property
    def are_two_stations(self) -> Array:
        """A mask of the pairs, which is False where a station is paired with itself."""
        return self.studied_ids[:, None] != self.protected_ids
