"""Whether a list of stations is the whole country's, judged by its own shape.

The FCC's list runs up the dial, and is sometimes served cut at the end of a row. In its lists of 2020 and 2026 every
channel but 1610 kHz has at least three US stations, and 73 of them are Class A.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from ingest.ledger import Row

_US_CHANNELS_KHZ = tuple(khz for khz in range(540, 1701, 10) if khz != 1610)
_FOREIGN_CHANNELS_KHZ = tuple(range(540, 1601, 10))
# Of over 4,000 US stations, 7,000 foreign ones and 73 Class A.
_FEWEST_STATIONS, _FEWEST_CLASS_A = 3000, 70
_FEWEST_CHANNELS_OF_A_CUT_LIST, _MOST_RANGES_NAMED = 5, 6


def _in_ranges(channels_khz: tuple[int, ...]) -> str:
    runs = [
        [khz for _, khz in run] for _, run in groupby(enumerate(channels_khz), lambda at: at[1] - 10 * at[0])
    ]
    words = ", ".join(
        f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[:_MOST_RANGES_NAMED]
    )
    more = sum(map(len, runs[_MOST_RANGES_NAMED:]))
    # 1610 kHz is empty in every list, and should not split a range.
    return words.replace("1600, 1620 to ", "") + (f" kHz and {more} more channels" if more else " kHz")


@dataclass(frozen=True)
class Completeness:
    """The US part of a list, or its foreign part."""

    is_us: bool
    stations: int
    class_a: int
    missing_khz: tuple[int, ...]

    @classmethod
    def of(cls, licences: Iterable[Row], is_us: bool) -> "Completeness":
        """From rows with a facility, country, class and frequency."""
        rows = [row for row in licences if (row["country"] == "US") == is_us]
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
        return self.is_us and self.class_a < _FEWEST_CLASS_A

    @property
    def is_whole(self) -> bool:
        """Whether it has every channel, and the stations to go with them."""
        return not self.missing_khz and self.stations >= _FEWEST_STATIONS and not self._lacks_class_a

    @property
    def looks_cut(self) -> bool:
        """Whether it is a national list with a part lost, and not an extract: it is large, or fills the dial to a point."""
        channels_khz = _US_CHANNELS_KHZ if self.is_us else _FOREIGN_CHANNELS_KHZ
        filled = len(channels_khz) - len(self.missing_khz)
        stops_short = (
            filled >= _FEWEST_CHANNELS_OF_A_CUT_LIST and self.missing_khz == channels_khz[filled:] != ()
        )
        return not self.is_whole and (stops_short or self.stations >= _FEWEST_STATIONS)

    @property
    def lack(self) -> str:
        """What is missing, in words."""
        who = "US" if self.is_us else "foreign"
        if not self.stations:
            return f"no {who} station"
        parts = [f"no {who} station on {_in_ranges(self.missing_khz)}"] if self.missing_khz else []
        if self.stations < _FEWEST_STATIONS:
            parts.append(f"only {self.stations:,} {who} stations")
        if self._lacks_class_a:
            parts.append(f"only {self.class_a} of the 73 US Class A stations")
        return ", and ".join(parts)
