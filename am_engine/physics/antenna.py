"""Antenna patterns under 47 CFR §73.150, §73.152 and §73.160.

Angles and heights are in degrees; fields are in mV/m at 1 km.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from am_engine.runtime.compiled import Array

STANDARD_MARGIN = 1.05
Q_FLOOR_MV_M = 10.0
# These are daytimer's own limits, far above any real array. Run time grows with the square of either count.
MAX_TOWERS = 30
MAX_AUGMENTATIONS = 100


@dataclass(frozen=True)
class Tower:
    """One radiator, with heights and angles in electrical degrees.

    The four heights are A to D of §73.160(b). A tower that is neither top-loaded nor sectionalized has only the
    first.
    """

    height_deg: float
    top_load_deg: float = 0.0
    sectional_height_deg: float = 0.0
    sectional_top_load_deg: float = 0.0
    field_ratio: float = 1.0
    phase_deg: float = 0.0
    spacing_deg: float = 0.0
    orientation_deg: float = 0.0
    from_previous_tower: bool = False

    @property
    def apparent_height_deg(self) -> float:
        if self.sectional_height_deg:
            return self.sectional_height_deg + self.sectional_top_load_deg
        return self.height_deg + self.top_load_deg

    def vertical_factor(self, elevation_deg: ArrayLike) -> Array:
        """Return the vertical radiation characteristic f(θ) of §73.160(b), for elevations from 0 to 90 degrees."""
        # The formulas are 0/0 at the zenith, where the limit is 0.
        elevation = np.radians(np.minimum(elevation_deg, 89.999))
        s = np.sin(elevation)
        a, b = math.radians(self.height_deg), math.radians(self.top_load_deg)
        lower = math.cos(b) * np.cos(a * s) - math.cos(a + b)
        lower_at_horizon = math.cos(b) - math.cos(a + b)
        if not self.sectional_height_deg:
            return (lower - s * math.sin(b) * np.sin(a * s)) / (np.cos(elevation) * lower_at_horizon)
        c, d = math.radians(self.sectional_height_deg), math.radians(self.sectional_top_load_deg)
        delta = c + d - a
        upper = (
            math.cos(d) * np.cos(c * s) - s * math.sin(d) * np.sin(c * s) - math.cos(delta) * np.cos(a * s)
        )
        horizon = math.sin(delta) * lower_at_horizon + math.sin(b) * (math.cos(d) - math.cos(delta))
        return (math.sin(delta) * lower + math.sin(b) * upper) / (np.cos(elevation) * horizon)


@dataclass(frozen=True, order=True)
class Augmentation:
    """A pattern augmentation (§73.152): the field specified at a central azimuth, blended in over the span."""

    azimuth_deg: float
    span_deg: float
    field_mv_m: float


@dataclass(frozen=True)
class Antenna:
    """A tower or an array. `rms_mv_m`, `q_mv_m` and the augmentations are specified at `power_w`.

    A single tower radiates its theoretical pattern (§73.185(a)(1)). An array radiates its standard pattern,
    unless `standard` is False, as for a foreign array that was notified with a theoretical pattern.

    An antenna may have up to 30 towers and 100 augmentations. More than that raises ValueError.
    """

    towers: tuple[Tower, ...]
    rms_mv_m: float
    power_w: float = 1000.0
    augmentations: tuple[Augmentation, ...] = ()
    q_mv_m: float | None = None
    standard: bool = True

    def __post_init__(self) -> None:
        if not self.towers or not self.rms_mv_m > 0 or not self.power_w > 0:
            raise ValueError("an antenna needs a tower, and an RMS and a power above zero")
        if len(self.towers) > MAX_TOWERS:
            raise ValueError(
                f"an array may have up to {MAX_TOWERS} towers, and this one has {len(self.towers):,}"
            )
        if len(self.augmentations) > MAX_AUGMENTATIONS:
            raise ValueError(
                f"an array may have up to {MAX_AUGMENTATIONS} augmentations, and this one has {len(self.augmentations):,}"
            )
        if min(tower.height_deg for tower in self.towers) <= 0:
            raise ValueError("every tower needs a height above zero")

    @property
    def is_array(self) -> bool:
        return len(self.towers) > 1

    @property
    def has_standard_pattern(self) -> bool:
        return self.is_array and self.standard

    @cached_property
    def positions_rad(self) -> Array:
        """Each tower's position in electrical radians, as north + j·east, with the tower reference switches applied."""
        positions: list[complex] = []
        for tower in self.towers:
            origin = positions[-1] if tower.from_previous_tower and positions else 0
            bearing = np.exp(1j * math.radians(tower.orientation_deg))
            positions.append(origin + math.radians(tower.spacing_deg) * bearing)
        return np.array(positions)

    @cached_property
    def _ratios(self) -> Array:
        return np.array([t.field_ratio * np.exp(1j * math.radians(t.phase_deg)) for t in self.towers])

    @cached_property
    def multiplying_constant(self) -> float:
        """The constant k of §73.150(b)(1)(i), which scales the horizontal theoretical pattern to the RMS."""
        products = np.outer(self._ratios, self._ratios.conj()).real
        if len(self.towers) > 1:
            products = products * scipy.special.j0(np.abs(self.positions_rad[:, None] - self.positions_rad))
        mean_square = products.sum()
        if mean_square < 1e-9:
            raise ValueError("the towers' fields cancel in every direction")
        return self.rms_mv_m / math.sqrt(mean_square)

    @property
    def tower_fields_mv_m(self) -> Array:
        """Each tower's complex field in the horizontal plane."""
        return self.multiplying_constant * self._ratios

    @property
    def rss_mv_m(self) -> float:
        """The root sum square of the towers' fields, in mV/m at 1 km."""
        return float(np.linalg.norm(self.tower_fields_mv_m))

    def at_power(self, power_w: float) -> "Antenna":
        """Return this antenna with its RMS, Q and augmentations scaled to another power, in watts."""
        field_scale = math.sqrt(power_w / self.power_w)
        return replace(
            self,
            power_w=power_w,
            rms_mv_m=self.rms_mv_m * field_scale,
            q_mv_m=self.q_mv_m and self.q_mv_m * field_scale,
            augmentations=tuple(
                replace(a, field_mv_m=a.field_mv_m * field_scale) for a in self.augmentations
            ),
        )

    @cached_property
    def q_per_root_kw(self) -> float:
        """The horizontal Q divided by the square root of the power in kW, ignoring the floor that applies below 1 kW."""
        root_kw = math.sqrt(self.power_w / 1000)
        if self.q_mv_m is not None:
            return self.q_mv_m / root_kw
        return max(0.025 * self.rss_mv_m / root_kw, Q_FLOOR_MV_M)

    @property
    def q_floor_mv_m(self) -> float:
        return Q_FLOOR_MV_M if self.q_mv_m is None else 0.0

    @property
    def horizontal_q_mv_m(self) -> float:
        return max(self.q_per_root_kw * math.sqrt(self.power_w / 1000), self.q_floor_mv_m)

    @property
    def standard_rms_mv_m(self) -> float:
        return STANDARD_MARGIN * math.hypot(self.rms_mv_m, self.horizontal_q_mv_m)

    def q_factor(self, elevation_deg: ArrayLike) -> Array:
        """Return g(θ) of §73.150: the shortest tower's f(θ), with its null filled if it is over a half wave tall."""
        shortest = min(self.towers, key=lambda tower: tower.apparent_height_deg)
        factor = shortest.vertical_factor(elevation_deg)
        return np.sqrt(factor**2 + 0.0625) / 1.030776 if shortest.apparent_height_deg > 180 else factor

    def theoretical_mv_m(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> Array:
        """Return the theoretical pattern in mV/m at 1 km, by Equation 1 of §73.150."""
        direction = np.exp(-1j * np.radians(azimuth_deg))
        cos_elevation = np.cos(np.radians(elevation_deg))
        fields = (
            field
            * tower.vertical_factor(elevation_deg)
            * np.exp(1j * (position * direction).real * cos_elevation)
            for tower, field, position in zip(
                self.towers, self.tower_fields_mv_m, self.positions_rad, strict=True
            )
        )
        return np.abs(sum(fields))

    def standard_mv_m(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> Array:
        """Return the standard pattern in mV/m at 1 km, by Equation 2 of §73.150."""
        q_mv_m = self.horizontal_q_mv_m * self.q_factor(elevation_deg)
        return STANDARD_MARGIN * np.hypot(self.theoretical_mv_m(azimuth_deg, elevation_deg), q_mv_m)

    @cached_property
    def augmentation_terms(self) -> tuple[tuple[Augmentation, float], ...]:
        """Each augmentation with its term A of §73.152, which accounts for the augmentations before it."""
        terms: list[tuple[Augmentation, float]] = []
        for augmentation in sorted(self.augmentations):
            current_squared = self.standard_mv_m(augmentation.azimuth_deg) ** 2
            current_squared += sum(a * _blend(earlier, augmentation.azimuth_deg) for earlier, a in terms)
            terms.append((augmentation, augmentation.field_mv_m**2 - float(current_squared)))
        return tuple(terms)

    def field_mv_m(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> Array:
        """Return the radiation that allocation studies use (§73.185(a)), in mV/m at 1 km for `power_w`."""
        theoretical = self.theoretical_mv_m(azimuth_deg, elevation_deg)
        if not self.has_standard_pattern:
            return theoretical
        added = sum(a * _blend(augmentation, azimuth_deg) for augmentation, a in self.augmentation_terms)
        squared = (
            self.standard_mv_m(azimuth_deg, elevation_deg) ** 2 + added * self.q_factor(elevation_deg) ** 2
        )
        # A negative augmentation may not cut below the theoretical pattern (§73.152(d)(2)(ii), note).
        return np.sqrt(np.maximum(squared, theoretical**2))


def _blend(augmentation: Augmentation, azimuth_deg: ArrayLike) -> Array:
    off_center_deg = np.abs((np.asarray(azimuth_deg) - augmentation.azimuth_deg + 180) % 360 - 180)
    span_fraction = off_center_deg / augmentation.span_deg
    return np.where(span_fraction <= 0.5, np.cos(np.pi * span_fraction) ** 2, 0.0)


def single_tower(height_deg: float, rms_at_1_kw_mv_m: float) -> Antenna:
    """Build a non-directional antenna with one simple tower, as in 47 CFR §73.160(b)(1).

    Parameters
    ----------
    height_deg : float
        Electrical height in degrees; 90 is a quarter wave.
    rms_at_1_kw_mv_m : float
        The field at 1 km for 1 kW, in mV/m. §73.182(m) specifies the minimum for each class.
    """
    return Antenna((Tower(height_deg),), rms_at_1_kw_mv_m)
