"""The lines of a checklist that concern the antenna itself: its efficiency, its height and its land."""

from typing import NamedTuple

from exhibits.design.checklist import FAIL, NOT_REQUIRED, NOT_STUDIED, PASS, Line
from exhibits.design.site_needs import ACRES_A_HECTARE, SiteNeeds
from exhibits.design.sizing import GivenSize

# §17.7(a): 200 feet.
_NOTICE_OVER_M = 60.96


class ProposedAntenna(NamedTuple):
    """The antenna of one period. If it is not known, `size` and `needs` are those of the assumed tower."""

    period: str
    is_known: bool
    is_supplied: bool  # by the user or by a design
    is_new: bool  # it does not stand at this site, for this frequency, today
    size: GivenSize
    needs: SiteNeeds

    def _efficiency(self) -> Line:
        is_strong = self.is_supplied and self.size.is_too_strong(len(self.needs.heights_m) > 1)
        verdict = FAIL if self.size.is_too_weak or is_strong else PASS
        facts = {"size": self.size, "is_strong": is_strong}
        return Line(
            "efficiency", self.period, "§73.189(b)(2)", verdict if self.is_known else NOT_STUDIED, facts
        )

    def _height(self) -> Line:
        height_m = max(self.needs.heights_m) if self.is_known else None
        may_need_notice = self.is_new and (height_m is None or height_m > _NOTICE_OVER_M)
        facts = {"height_m": height_m, "is_new": self.is_new, "is_array": len(self.needs.heights_m) > 1}
        return Line(
            "height", self.period, "§17.7(a)", NOT_STUDIED if may_need_notice else NOT_REQUIRED, facts
        )

    def _land(self) -> Line:
        acres = self.needs.land_ha() * ACRES_A_HECTARE
        facts = {"radial_m": self.needs.radial_m, "acres": acres, "is_known": self.is_known}
        return Line("land", self.period, "§73.189(b)(4)", NOT_STUDIED if self.is_new else NOT_REQUIRED, facts)

    def lines(self) -> list[Line]:
        return [self._efficiency(), self._height(), self._land()]
