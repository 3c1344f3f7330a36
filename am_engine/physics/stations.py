"""A station's licensed operation in one period, and what is assumed when its antenna is unknown."""

from dataclasses import dataclass
from enum import IntEnum

from am_engine.physics.antenna import Antenna, single_tower
from am_engine.physics.measured_conductivity import MeasuredRadial

ASSUMED_TOWER = single_tower(90, 300)
ASSUMED_CLASS_A_TOWER = single_tower(190, 390)

NEIGHBORS = ("CA", "MX")
# Every status that a foreign notification can have, other than `accepted`.
STATUSES_NOT_ACCEPTED = (
    "conditional",
    "pending",
    "unstudied",
    "proposed",
    "test",
    "objected",
    "list_b",
    "cancelled",
)

LOCAL_CHANNELS_KHZ = frozenset({1230, 1240, 1340, 1400, 1450, 1490})  # §73.27
# §73.25(c)
FOREIGN_CLEAR_CHANNELS_KHZ = frozenset(
    {540, 690, 730, 740, 800, 860, 900, 990, 1010, 1050, 1220, 1540, 1570, 1580}
)
# §73.25(a) and (b)
US_CLEAR_CHANNELS_KHZ = frozenset(
    {640, 650, 660, 670, 680, 700, 710, 720, 750, 760, 770, 780, 810, 820, 830, 840, 850, 870, 880, 890, 940}
    | {1000, 1020, 1030, 1040, 1060, 1070, 1080, 1090, 1100, 1110, 1120, 1130, 1140, 1160, 1170, 1180, 1190}
    | {1200, 1210, 1500, 1510, 1520, 1530, 1540, 1550, 1560}
)


class Basis(IntEnum):
    """How much was assumed about the antennas behind a result. A result takes the highest value among its inputs."""

    licensed = 0
    assumed_height = 1
    assumed_pattern = 2


@dataclass(frozen=True)
class Operation:
    """One facility in one period.

    Parameters
    ----------
    period : str
        `day`, `night`, `critical_hours`, `planned` or `permit`. `planned` is a daytimer's proposed nighttime antenna,
        which is studied but is not on the air. `permit` is a nighttime construction permit, which is protected but is
        not on the air.
    station_class : str or None
        `A` to `D` of 47 CFR §73.21; a foreign station's is as notified.
    power_w : float
        Licensed power, in watts.
    latitude, longitude : float
        NAD83 degrees, east positive.
    country, state : str
        The FCC's two-letter codes.
    antenna : Antenna, optional
        If it is omitted, the station is modeled as a single tower, which results report in their `basis`.
    antenna_is_estimate : bool
        Whether part of `antenna`, such as a tower's height, is assumed.
    notification_status : str, optional
        A foreign notification's status, if a source reports it: `accepted`, `conditional`, `pending`, `unstudied`,
        `proposed`, `test`, `objected`, `list_b` or `cancelled`. A screened RSS omits any status but `accepted`.
    measured : tuple of MeasuredRadial
        Conductivities measured from this site, which replace Figure M3 for this station's groundwave.
    """

    facility_id: int
    call_sign: str
    period: str
    frequency_khz: int
    station_class: str | None
    power_w: float
    latitude: float
    longitude: float
    country: str = "US"
    state: str | None = None
    directional: bool = False
    antenna: Antenna | None = None
    antenna_is_estimate: bool = False
    notification_status: str | None = None
    measured: tuple[MeasuredRadial, ...] = ()

    def __post_init__(self) -> None:
        if self.period not in ("day", "night", "critical_hours", "planned", "permit"):
            raise ValueError(
                f"{self.call_sign}: period must be day, night or critical_hours, not {self.period!r}"
            )
        if not (0 < self.power_w < float("inf") and abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
            raise ValueError(f"{self.call_sign}: needs a power above zero and a valid latitude and longitude")
        if self.notification_status and self.notification_status not in ("accepted", *STATUSES_NOT_ACCEPTED):
            raise ValueError(
                f"{self.call_sign}: notification_status must be None, accepted or one of "
                f"{', '.join(STATUSES_NOT_ACCEPTED)}, not {self.notification_status!r}"
            )

    @property
    def is_us(self) -> bool:
        return self.country == "US"

    @property
    def is_allotment(self) -> bool:
        """Whether it is a foreign notification that has no call sign, and so is not known to be on the air."""
        return not self.is_us and self.call_sign == "NEW"

    @property
    def is_mainland_class_a(self) -> bool:
        return self.is_us and self.station_class == "A" and self.state != "AK"

    @property
    def modelled_antenna(self) -> Antenna:
        is_tall = self.is_mainland_class_a or (self.station_class == "A" and self.country in NEIGHBORS)
        return self.antenna or (ASSUMED_CLASS_A_TOWER if is_tall else ASSUMED_TOWER)

    @property
    def basis(self) -> Basis:
        if self.antenna is None:
            return Basis.assumed_pattern if self.directional else Basis.assumed_height
        return Basis.assumed_height if self.antenna_is_estimate else Basis.licensed


def least_class_b_w(antenna: Antenna) -> float:
    """Return the minimum Class B power: 250 W, or less if that produces an RMS of 107.5 mV/m at 1 km (§73.21(a)(2))."""
    return min(antenna.power_w * (107.5 / antenna.rms_mv_m) ** 2, 250.0)


def channel_type(frequency_khz: int) -> str:
    """Classify a channel as `us_clear`, `foreign_clear`, `local`, `expanded` or `regional` (§73.25 to §73.27)."""
    if frequency_khz in US_CLEAR_CHANNELS_KHZ:
        return "us_clear"
    if frequency_khz in FOREIGN_CLEAR_CHANNELS_KHZ:
        return "foreign_clear"
    if frequency_khz in LOCAL_CHANNELS_KHZ:
        return "local"
    return "expanded" if frequency_khz > 1605 else "regional"
