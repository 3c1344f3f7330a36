"""The cost of designs, as text and tables."""

from collections.abc import Sequence
from statistics import median

from am_study import Row
from am_study.costs import UnitCosts
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number, in_words, rounded
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import capitalized, figure, grouped, plain

_UNITS = {
    "meter": "m",
    "foot": "ft",
    "hectare": "hectares",
    "acre": "acres",
    "tower": "towers",
    "kW-year": "kW for a year",
    "kWh": "kWh a year",
}


def dollars(amount: float | None) -> FormattedNumber | None:
    """Format a cost to two significant digits, which is as much as the unit costs support."""
    if amount is None:
        return None
    return formatted_number(
        amount, f"${amount:.2f}" if 0 < amount < 10 else f"${in_words(rounded(amount, 2))}"
    )


def _as_typed(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00") if round(amount, 2) == amount else f"{amount:,.10g}"


def unit_cost_sheet(unit_costs: UnitCosts) -> ResultSheet:
    columns = {"Item": "item", "Cost ($)": "typed_cost", "Per": "per", "Source": "source"}
    return sheet(f"Unit costs, from {plain(unit_costs.file)}", unit_costs.items, columns)


def _totals(costs: Sequence[Row]) -> Row:
    build, people = (sum(cost[name] for cost in costs) for name in ("build_usd", "people_added"))
    return {
        "designs": len(costs),
        "arrays": sum(cost["tower_count"] > 1 for cost in costs),
        "build": dollars(build),
        "yearly": dollars(sum(cost["yearly_usd"] for cost in costs)),
        "listeners": without_cases(people, "listeners"),
        "each": dollars(build / people),
        "median": dollars(median(cost["build_usd_a_person"] for cost in costs)),
    }


def scenario_with_most_listeners(costs: Sequence[Row]) -> str:
    """Return the scenario under which the designs add the most listeners."""
    by_scenario = grouped(costs, lambda cost: cost["scenario"])
    return max(by_scenario, key=lambda name: sum(cost["people_added"] for cost in by_scenario[name]))


def totals_in_words(costs: Sequence[Row], unit_costs: UnitCosts, words: RunWords) -> str:
    by_scenario = grouped(costs, lambda cost: cost["scenario"])
    name = scenario_with_most_listeners(costs)
    today = _totals(by_scenario["current"]) if "current" in by_scenario and name != "current" else None
    return sentence(
        "cost.totals",
        total=_totals(by_scenario[name]),
        today=today,
        without_building=without_cases(
            sum(cost["population_single_tower"] for cost in by_scenario[name]), "listeners"
        ),
        under=words.under([name]),
        is_invented=unit_costs.is_invented,
    )


def totals_by_owner(costs: Sequence[Row]) -> ResultSheet:
    cells: list[list[Cell]] = []
    for scenario, scenario_costs in grouped(costs, lambda cost: cost["scenario"]).items():
        for size, group in (
            grouped(scenario_costs, lambda cost: cost["stations_held"]) | {"all": scenario_costs}
        ).items():
            total = _totals(group)
            total["listeners"] = total["listeners"].cell()
            cells.append([scenario, size, *total.values()])
    header = (
        "Scenario",
        "AM stations per owner",
        "Designs",
        "New arrays",
        "Construction cost",
        "Electricity per year",
        "Listeners added",
        "Cost per listener",
        "Median cost per listener",
    )
    return ResultSheet(
        "Cost of nighttime antennas for daytimers, by size of owner",
        header,
        cells,
        costs,
        ("listeners",),
    )


def bill_sheet(bill: Sequence[Row]) -> ResultSheet:
    """Itemize a design's cost in the user's own units and to the dollar, so that it can be checked."""

    def whole_dollars(amount: float) -> FormattedNumber:
        return formatted_number(amount, f"${amount:,.0f}")

    def row(line: Row) -> list[Cell]:
        quantity = f"{figure(line['quantity'] * line['units_in_one'])} {_UNITS.get(line['per'], line['per'])}"
        return [
            "Electricity, per year" if line["item"] == "power" else capitalized(line["item"]),
            quantity,
            f"${_as_typed(line['typed_cost'])} per {line['per']}",
            whole_dollars(line["cost"]),
            line["source"],
        ]

    construction = [line for line in bill if line["item"] != "power"]
    yearly = [line for line in bill if line["item"] == "power"]
    total: list[Cell] = [
        "Total construction cost",
        "",
        "",
        whole_dollars(sum(line["cost"] for line in construction)),
        "",
    ]
    header = ("Item", "Quantity", "Unit cost", "Cost", "Source of the unit cost")
    return ResultSheet(
        "Estimated cost of the antenna",
        header,
        [*map(row, construction), total, *map(row, yearly)] if bill else [],
    )


def cost_in_words(cost: Row, unit_costs: UnitCosts, people_today: int, is_all_new: bool) -> str:
    amounts = {name: dollars(cost[name]) for name in ("build_usd", "yearly_usd", "build_usd_a_person")}
    people_added = cost["people_added"]
    return sentence(
        "cost.design",
        people=None if people_added is None else without_cases(max(people_added, 0), "people"),
        is_on_air=people_today > 0,
        is_all_new=is_all_new,
        **amounts,
        is_invented=unit_costs.is_invented,
    )
