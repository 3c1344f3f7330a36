"""The change that a user asks to try, and how it is applied to a station's licensed operations."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import Antenna, Operation
from am_engine.physics.geodesy import paths, site_frames, unit_vectors
from am_engine.studies.application.eligibility import may_use_channel
from am_engine.studies.design.confirm import with_antenna
from am_study.inputs.loading import with_own_antennas
from data_contracts.frames import Frames
from ingest.files import InputError
from ingest.reconcile.measurements import is_same_measurement_site
from ingest.sites import validate_us_site


@dataclass(frozen=True)
class ChangeRequest:
    """A change to try, with the fields that `daytimer.what_if` describes. A field that is None stays as licensed."""

    night_w: float | None = None
    day_w: float | None = None
    site: tuple[float, float] | None = None
    frequency_khz: int | None = None
    antenna: Antenna | Path | str | None = None
    conductivity: Path | str | None = None

    @property
    def needs_application(self) -> bool:
        """Whether anything is changed that the FCC would have to grant."""
        return any((self.night_w, self.day_w, self.site, self.frequency_khz, self.antenna))


def relocate(operation: Operation, site: tuple[float, float] | None, frequency_khz: int | None) -> Operation:
    """Return the operation at another site or frequency. Raises InputError if the station could not use it."""
    latitude, longitude = site or (operation.latitude, operation.longitude)
    if site:
        validate_us_site(*site)
    if frequency_khz is not None and frequency_khz not in range(540, 1701, 10):
        raise InputError(f"{frequency_khz} kHz is not an AM channel; use 540 to 1700 in steps of 10")
    if frequency_khz and not may_use_channel(operation, frequency_khz):
        raise InputError(
            f"moving to {frequency_khz} kHz would change the station's class: local channels are only for Class C "
            "stations, which may use no other channel (§73.27 and §73.29)"
        )
    is_same_ground = is_same_measurement_site(vars(operation), {"latitude": latitude, "longitude": longitude})
    return replace(
        operation,
        latitude=latitude,
        longitude=longitude,
        frequency_khz=frequency_khz or operation.frequency_khz,
        measured=operation.measured if is_same_ground else (),
    )


def with_given_antenna(
    operations: list[Operation], antenna: Antenna | Path | str | None, inputs: Frames
) -> tuple[list[Operation], list[str]]:
    """Return the operations with the user's antenna, and any warnings about it."""
    if antenna is None:
        return operations, []
    if not isinstance(antenna, Antenna):
        return with_own_antennas(operations, inputs["operations"], Path(antenna))
    return [with_antenna(operation, antenna) for operation in operations], []


def site_notes(licensed: list[Operation], changed: list[Operation]) -> Iterator[str]:
    """Yield sentences that state where the station was studied and what a move assumes."""
    moves: dict[tuple[float, ...], list[str]] = {}
    for before, after in zip(licensed, changed, strict=True):
        moves.setdefault((before.latitude, before.longitude, after.latitude, after.longitude), []).append(
            before.period
        )
    for (*old_site, latitude, longitude), periods in moves.items():
        moved_km, bearing_deg = paths(
            site_frames(old_site[0], old_site[1]), unit_vectors(latitude, longitude)
        )
        period_label = f"{' and '.join(periods)} " if len(moves) > 1 else ""
        if moved_km >= 0.005:
            move = f"{moved_km:,.2f} km from the licensed one, on a bearing of {bearing_deg:.0f}°"
        else:
            move = "as licensed, moved 0 km"
        yield f"The {period_label}site is {latitude:.5f}, {longitude:.5f}: {move}."
    if licensed[0].frequency_khz != changed[0].frequency_khz:
        yield "Tower heights and spacings are interpreted as electrical degrees at the new frequency."
    if any(before.measured and not after.measured for before, after in zip(licensed, changed, strict=True)):
        yield "The measured conductivities are not used, because the site is over 1 km from where they were measured."
