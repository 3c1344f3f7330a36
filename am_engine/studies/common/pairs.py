"""The two parties to a rule: the stations that are studied, and those that they must protect."""

from typing import Any

from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel


class Pairs:
    """Each studied row of `channel` against each protected row of `other`. Arrays are by the two, in that order.

    A `@shared` function of equal pairs is computed once. No channel keeps this object, only its `memo`, so a
    finished channel can still be let go.
    """

    def __init__(self, channel: Channel, studied: Array, other: Channel, protected: Array) -> None:
        self.channel, self.studied, self.other, self.protected = channel, studied, other, protected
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
        """False where a station meets itself."""
        return self.studied_ids[:, None] != self.protected_ids
