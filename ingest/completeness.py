"""Checks whether a list of stations covers the whole country.

The FCC's list is sorted by frequency, and the server sometimes truncates it at the end of a row. In the lists of
2020 and 2026, every channel except 1610 kHz has at least three US stations, and 73 US stations are Class A.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from ingest.ledger import Row

_US_CHANNELS_KHZ = tuple(khz for khz in range(540, 1701, 10) if khz != 1610)
_FOREIGN_CHANNELS_KHZ = tuple(range(540, 1601, 10))
# A complete list has over 4,000 US stations, over 7,000 foreign stations, and 73 US Class A stations.
_MIN_STATIONS = 3000
_MIN_CLASS_A = 70
_MIN_CHANNELS_IN_TRUNCATED_LIST = 5
_MAX_RANGES_SHOWN = 6


def _format_ranges(channels_khz: tuple[int, ...]) -> str:
    """Format channels as ranges, such as `540 to 560, 600 kHz`."""
    # Adjacent channels are 10 kHz apart, so they share this key.
    groups = groupby(enumerate(channels_khz), lambda pair: pair[1] - 10 * pair[0])
    runs = [[khz for _, khz in run] for _, run in groups]
    text = ", ".join(
        f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MAX_RANGES_SHOWN]
    )
    omitted = sum(map(len, runs[_MAX_RANGES_SHOWN:]))
    # 1610 kHz is empty in every list, and should not split a range.
    return text.replace("1600, 1620 to ", "") + (f" kHz and {omitted} more channels" if omitted else " kHz")


@dataclass(frozen=True)
class Completeness:
    """Station and channel counts for either the US part or the foreign part of a list."""

    is_us: bool
    stations: int
    class_a: int
    missing_khz: tuple[int, ...]

    @classmethod
    def of(cls, licenses: Iterable[Row], is_us: bool) -> "Completeness":
        """Count the stations in rows that have a facility ID, country, class and frequency."""
        rows = [row for row in licenses if (row["country"] == "US") == is_us]
        present = {row["frequency_khz"] for row in rows}
        return cls(
            is_us,
            len({row["facility_id"] for row in rows}),
            len({row["facility_id"] for row in rows if row["station_class"] == "A"}),
            tuple(
                khz for khz in (_US_CHANNELS_KHZ if is_us else _FOREIGN_CHANNELS_KHZ) if khz not in present
            ),
        )

    @property
    def _lacks_class_a(self) -> bool:
        return self.is_us and self.class_a < _MIN_CLASS_A

    @property
    def is_whole(self) -> bool:
        """Whether the list has every channel and about the expected number of stations."""
        return not self.missing_khz and self.stations >= _MIN_STATIONS and not self._lacks_class_a

    @property
    def looks_truncated(self) -> bool:
        """Whether the list appears to be a truncated national list rather than a deliberate extract.

        An incomplete list counts as truncated if it is large, or if it has every channel up to some frequency and
        none above it.
        """
        channels_khz = _US_CHANNELS_KHZ if self.is_us else _FOREIGN_CHANNELS_KHZ
        filled = len(channels_khz) - len(self.missing_khz)
        ends_early = (
            filled >= _MIN_CHANNELS_IN_TRUNCATED_LIST and self.missing_khz == channels_khz[filled:] != ()
        )
        return not self.is_whole and (ends_early or self.stations >= _MIN_STATIONS)

    @property
    def lack(self) -> str:
        """A description of what is missing, to follow the words "the list has" in a message."""
        region = "US" if self.is_us else "foreign"
        if not self.stations:
            return f"no {region} station"
        parts = [f"no {region} station on {_format_ranges(self.missing_khz)}"] if self.missing_khz else []
        if self.stations < _MIN_STATIONS:
            parts.append(f"only {self.stations:,} {region} stations")
        if self._lacks_class_a:
            parts.append(f"only {self.class_a} of the 73 US Class A stations")
        return ", and ".join(parts)
