"""The cost of designs, in words and tables."""

from collections.abc import Sequence
from statistics import median

from am_study import Row
from am_study.costs import UnitCosts
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import Shown, in_words, rounded, shown
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, Sheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import figure, grouped, plain

_UNITS = {
    "metre": "m",
    "foot": "ft",
    "hectare": "hectares",
    "acre": "acres",
    "tower": "towers",
    "kW-year": "kW for a year",
    "kWh": "kWh a year",
}


def dollars(amount: float | None) -> Shown | None:
    """Unit costs are good for two digits."""
    if amount is None:
        return None
    return shown(amount, f"${amount:.2f}" if 0 < amount < 10 else f"${in_words(rounded(amount, amount))}")


def _as_typed(amount: float) -> str:
    return f"{amount:,.2f}".removesuffix(".00") if round(amount, 2) == amount else f"{amount:,.10g}"


def unit_cost_sheet(units: UnitCosts) -> Sheet:
    columns = {"item": "item", "dollars": "typed_cost", "per": "per", "source": "source"}
    return sheet(f"Unit costs, from {plain(units.file)}", units.items, columns)


def _summed(costs: Sequence[Row]) -> Row:
    build, people = (sum(each[name] for each in costs) for name in ("build_usd", "people_added"))
    return {
        "designs": len(costs),
        "arrays": sum(each["tower_count"] > 1 for each in costs),
        "build": dollars(build),
        "yearly": dollars(sum(each["yearly_usd"] for each in costs)),
        "listeners": without_cases(people, "listeners"),
        "each": dollars(build / people),
        "median": dollars(median(each["build_usd_a_person"] for each in costs)),
    }


def widest_scenario(costs: Sequence[Row]) -> str:
    """The one under which the designs add most listeners."""
    by_scenario = grouped(costs, lambda each: each["scenario"])
    return max(by_scenario, key=lambda name: sum(each["people_added"] for each in by_scenario[name]))


def totals_in_words(costs: Sequence[Row], units: UnitCosts, words: RunWords) -> str:
    by_scenario, name = grouped(costs, lambda each: each["scenario"]), widest_scenario(costs)
    today = _summed(by_scenario["current"]) if "current" in by_scenario and name != "current" else None
    return sentence(
        "cost.totals",
        total=_summed(by_scenario[name]),
        today=today,
        without_building=without_cases(
            sum(each["population_single_tower"] for each in by_scenario[name]), "listeners"
        ),
        under=words.under([name]),
        is_invented=units.is_invented,
    )


def totals_by_owner(costs: Sequence[Row]) -> Sheet:
    cells: list[list[Cell]] = []
    for scenario, found in grouped(costs, lambda each: each["scenario"]).items():
        for size, own in (grouped(found, lambda each: each["stations_held"]) | {"all": found}).items():
            total = _summed(own)
            cells.append([scenario, size, *(total | {"listeners": total["listeners"].cell()}).values()])
    header = (
        "scenario",
        "AM stations held",
        "designs",
        "arrays",
        "to build",
        "power a year",
        "listeners added",
    )
    return Sheet(
        "Cost of daytimers' night designs, by size of owner",
        (*header, "a listener", "median station's"),
        cells,
        costs,
        ("listeners",),
    )


def bill_sheet(bill: Sequence[Row]) -> Sheet:
    """In the table's own units, and to the dollar, so that it can be checked."""

    def whole(amount: float) -> Shown:
        return shown(amount, f"${amount:,.0f}")

    def row(line: Row) -> list[Cell]:
        quantity = f"{figure(line['quantity'] * line['units_in_one'])} {_UNITS.get(line['per'], line['per'])}"
        return [
            line["item"],
            quantity,
            f"${_as_typed(line['typed_cost'])} per {line['per']}",
            whole(line["cost"]),
            line["source"],
        ]

    built, yearly = (
        [line for line in bill if (line["item"] == "power") == is_yearly] for is_yearly in (False, True)
    )
    total: list[Cell] = ["in all, to build", "", "", whole(sum(line["cost"] for line in built)), ""]
    header = ("item", "quantity", "unit cost", "cost", "source of the unit cost")
    return Sheet(
        "What the design would cost", header, [*map(row, built), total, *map(row, yearly)] if bill else []
    )


def cost_in_words(cost: Row, units: UnitCosts, people_today: int, is_all_new: bool) -> str:
    amounts = {name: dollars(cost[name]) for name in ("build_usd", "yearly_usd", "build_usd_a_person")}
    return sentence(
        "cost.design",
        people=None
        if cost["people_added"] is None
        else without_cases(max(cost["people_added"], 0), "people"),
        is_on_air=people_today > 0,
        is_all_new=is_all_new,
        **amounts,
        is_invented=units.is_invented,
    )
