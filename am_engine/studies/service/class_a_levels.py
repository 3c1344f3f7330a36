"""The fields that bound a Class A station's service: in fact, and on paper."""

from am_engine.rules.scenario import Scenario
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import nif_mv_m
from am_engine.studies.night.protections import class_a_contour
from am_engine.studies.night.rules import Contour
from am_engine.studies.service.audience import Service

_NEVER_MV_M = 1e9


def protected_contour(channel: Channel, row: int, period: str, scenario: Scenario) -> Contour:
    """The contour that a scenario protects from co-channel stations, §73.182(a)(1)."""
    rules, in_alaska = scenario.class_a, bool(channel.in_alaska[row])
    if period == "day":
        return Contour("groundwave", rules.alaska_day_contour_mv_m if in_alaska else rules.day_contour_mv_m)
    kind, level_mv_m, nif = class_a_contour(scenario, in_alaska)
    return Contour(kind, max(level_mv_m, float(nif_mv_m(channel, (row,), nif)[0])) if nif else level_mv_m)


def service_level_mv_m(service: Service, listenable_mv_m: float) -> float:
    """The least field that counts as service: §73.182(g) for skywave, or else the listenable level."""
    if service.is_secondary:
        return 0.1 if service.channel.in_alaska[service.row] else 0.5
    return listenable_mv_m


def paper_level_mv_m(service: Service, period: str, scenario: Scenario) -> float:
    """The least field of this service that a scenario protects."""
    contour = protected_contour(service.channel, service.row, period, scenario)
    if contour.kind == "skywave":
        return contour.level_mv_m if service.is_secondary else 0.5
    return _NEVER_MV_M if service.is_secondary else contour.level_mv_m
