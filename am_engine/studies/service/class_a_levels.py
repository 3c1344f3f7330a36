"""The minimum field strengths of a Class A station's service, and of the service that the rules protect."""

from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import nif_mv_m
from am_engine.studies.night.protections import class_a_contour
from am_engine.studies.night.rules import Contour
from am_engine.studies.service.audience import StationService

# No signal is this strong, so a service with this minimum field reaches no one.
_UNREACHABLE_MV_M = 1e9


def protected_contour(channel: Channel, row: int, period: str, scenario: Scenario) -> Contour:
    """Return the contour that a scenario protects from co-channel stations, under §73.182(a)(1)."""
    rules = scenario.class_a
    in_alaska = bool(channel.in_alaska[row])
    if period == "day":
        return Contour("groundwave", rules.alaska_day_contour_mv_m if in_alaska else rules.day_contour_mv_m)
    kind, level_mv_m, nif_method = class_a_contour(scenario, in_alaska)
    if nif_method:
        level_mv_m = max(level_mv_m, float(nif_mv_m(channel, (row,), nif_method)[0]))
    return Contour(kind, level_mv_m)


def service_level_mv_m(service: StationService, listenable_mv_m: float) -> float:
    """Return the minimum field that counts as service: that of §73.182(g) for skywave, or else the listenable level."""
    if service.is_secondary:
        return 0.1 if service.channel.in_alaska[service.row] else 0.5
    return listenable_mv_m


def protected_level_mv_m(service: StationService, period: str, scenario: Scenario) -> float:
    """Return the minimum field of this service that a scenario protects."""
    contour = protected_contour(service.channel, service.row, period, scenario)
    if contour.kind == "skywave":
        return contour.level_mv_m if service.is_secondary else 0.5
    return _UNREACHABLE_MV_M if service.is_secondary else contour.level_mv_m
