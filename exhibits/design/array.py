"""Describes a designed or supplied nighttime antenna, for `daytimer design` and for the engineering statement."""

from am_study import Run
from am_study.costs import UnitCosts
from am_study.one_station.design import Design
from exhibits.design.costs import bill_sheet, cost_in_words
from exhibits.design.limits import limit_in_words, other_station
from exhibits.engineering.numbers import precise
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet

_MAX_STATIONS_NAMED = 5


class DesignReport:
    """Builds the sentences and tables for a design. `answer` is its row, with the columns of `night_designs`."""

    def __init__(self, run: Run, design: Design, unit_costs: UnitCosts | None = None) -> None:
        self.result = design
        self.unit_costs = unit_costs
        self.answer = design.answer.row(0, named=True)
        self.words = RunWords(run, {self.answer["scenario"]: design.scenario_title})

    @property
    def is_array(self) -> bool:
        return bool(self.answer["tower_count"] > 1)

    @property
    def is_limited_by_drift(self) -> bool:
        """Whether the allowance for drift, and not any rule, sets the power."""
        has_allowance = (
            self.answer["holds_drift"] and self.is_array and self.answer["binding_rule"] != "blanketing"
        )
        return bool(has_allowance and self.answer["designed_w"] < self.result.allocation.limit.permitted_w)

    @property
    def rms_note(self) -> str:
        """A sentence on how the RMS of a user's antenna was determined. It is empty for an antenna from the search."""
        size = self.result.given_size
        return sentence("design.given_size", size=size, is_one_ohm=size.is_one_ohm) if size else ""

    @property
    def fault(self) -> str:
        """A sentence on why the RMS of a user's antenna violates the rules. It is empty if there is no violation."""
        size = self.result.given_size
        if size is None or not (size.is_too_weak or size.is_too_strong(self.is_array)):
            return ""
        return sentence("design.fault", size=size, is_weak=size.is_too_weak, is_one_ohm=size.is_one_ohm)

    def summary(self) -> str:
        """State the power, the audience and the limit, and compare them with a single tower's."""
        answer = self.answer
        class_a_rules = self.result.allocation.rules.class_a.model_dump()
        return sentence(
            "design.answer",
            answer=answer,
            limit=precise(answer["designed_w"]),
            people=self.result.people_at_nominal,
            under=self.words.under([answer["scenario"]]),
            is_supplied=self.result.given_size is not None,
            fault=self.fault,
            is_limited_by_drift=self.is_limited_by_drift,
            cause=limit_in_words(
                self.words, answer["binding_rule"], answer["binding_facility_id"], class_a_rules
            ),
        )

    def sensitivity(self) -> str:
        """Say whether the nominal power meets every limit in every case. It is empty if no power is permitted."""
        by_case_w = self.result.by_case_w
        if len(by_case_w) == 1 or not self.answer["nominal_w"]:
            return ""
        lowest_case = min(by_case_w, key=by_case_w.__getitem__)
        return sentence(
            "design.sensitivity",
            nominal_w=self.answer["nominal_w"],
            fits=sum(power_w >= self.answer["nominal_w"] for power_w in by_case_w.values()),
            count=len(by_case_w),
            is_array=self.is_array,
            drift_margin_db=self.answer["drift_margin_db"],
            lowest_w=by_case_w[lowest_case],
            assumption=self.words.run.case(lowest_case).description.rstrip("."),
        )

    def drift(self) -> str:
        """Say how much power the array could use if its currents drifted. It is empty for a single tower."""
        if self.answer["drift_margin_db"] is None or not self.answer["nominal_w"]:
            return ""
        exceeded = self.result.allocation.exceeded_under_drift()
        affected = dict.fromkeys(
            other_station(self.words, each.facility_id)["call_sign"]
            for each in exceeded
            if each.facility_id is not None
        )
        return sentence(
            "design.drift",
            affected=list(affected)[:_MAX_STATIONS_NAMED],
            answer=self.answer,
            theoretical_margin_db=self.result.theoretical_drift_margin_db,
            without_drift=next(iter(self.result.without_drift.to_dicts()), None),
        )

    def cost(self) -> str:
        """Summarize the cost. It is empty if no unit costs were supplied."""
        if not self.unit_costs:
            return ""
        result = self.result
        cost = result.priced(self.unit_costs).cost.row(0, named=True)
        return cost_in_words(cost, self.unit_costs, result.people_today, not result.kept_towers)

    def cost_sheet(self) -> ResultSheet:
        return bill_sheet(
            self.unit_costs.bill(self.answer, self.result.kept_towers) if self.unit_costs else []
        )
