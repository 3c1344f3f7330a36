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
from ingest.settle.measurements import is_on_same_ground
from ingest.sites import refuse_site_off_us_land


@dataclass(frozen=True)
class ChangeRequest:
    """`daytimer.what_if` describes these fields. One that is None leaves that part of the station as licensed."""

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


def moved(operation: Operation, site: tuple[float, float] | None, frequency_khz: int | None) -> Operation:
    """The operation at another site or frequency. Raises InputError if the station could not use it."""
    latitude, longitude = site or (operation.latitude, operation.longitude)
    if site:
        refuse_site_off_us_land(*site)
    if frequency_khz is not None and frequency_khz not in range(540, 1701, 10):
        raise InputError(f"{frequency_khz} kHz is not an AM channel, from 540 to 1700 in steps of 10")
    if frequency_khz and not may_use_channel(operation, frequency_khz):
        raise InputError(
            f"moving to {frequency_khz} kHz would change the station's class: local channels are only for Class C "
            "stations, which may use no other channel (§73.27 and §73.29)"
        )
    stays = is_on_same_ground(vars(operation), {"latitude": latitude, "longitude": longitude})
    return replace(
        operation,
        latitude=latitude,
        longitude=longitude,
        frequency_khz=frequency_khz or operation.frequency_khz,
        measured=operation.measured if stays else (),
    )


def with_given_antenna(
    operations: list[Operation], antenna: Antenna | Path | str | None, inputs: Frames
) -> tuple[list[Operation], list[str]]:
    """The operations with the user's antenna, and any warnings about it."""
    if antenna is None:
        return operations, []
    if not isinstance(antenna, Antenna):
        return with_own_antennas(operations, inputs["operations"], Path(antenna))
    return [with_antenna(operation, antenna) for operation in operations], []


def site_notes(licensed: list[Operation], changed: list[Operation]) -> Iterator[str]:
    """Sentences on where the station was studied, and on what a move assumes."""
    moves: dict[tuple[float, ...], list[str]] = {}
    for was, now in zip(licensed, changed, strict=True):
        moves.setdefault((was.latitude, was.longitude, now.latitude, now.longitude), []).append(was.period)
    for (*was_at, latitude, longitude), periods in moves.items():
        moved_km, bearing_deg = paths(site_frames(was_at[0], was_at[1]), unit_vectors(latitude, longitude))
        which = f"{' and '.join(periods)} " if len(moves) > 1 else ""
        move = f"{moved_km:,.2f} km from the licensed one, on a bearing of {bearing_deg:.0f}°"
        move = move if moved_km >= 0.005 else "as licensed, moved 0 km"
        yield f"The {which}site is {latitude:.5f}, {longitude:.5f}: {move}."
    if licensed[0].frequency_khz != changed[0].frequency_khz:
        yield "Tower heights and spacings are taken in electrical degrees at the new frequency."
    if any(was.measured and not now.measured for was, now in zip(licensed, changed, strict=True)):
        yield "Its measured conductivities are not used, since the site has moved over 1 km from where they were made."
