"""What a designed array would give all the daytimers."""

from collections.abc import Sequence

from exhibits.text.cases import without_cases
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.wording import counted
from warehouse.store import Row

ALONE = (
    "Each station is taken as acting alone, with every other as licensed, so these could not all be had at once. "
    "A person counts once for each station."
)


def array_words(found: Sequence[Row]) -> str:
    """Such as "two towers"."""
    return {3: "three", 4: "four"}.get(
        max((row["most_towers"] for row in found), default=2), "two"
    ) + " towers"


def designs_missing(found: Sequence[Row]) -> str:
    if not (most := max((row["without_a_design"] for row in found), default=0)):
        return ""
    return f"These totals leave out up to {counted(most, 'daytimer')} whose limits have changed since the search."


def design_totals(found: Sequence[Row]) -> Sheet:
    """From the rows of the query `daytimers_with_an_array`."""
    array = array_words(found)
    return sheet(
        f"Daytimers at night, with one tower and with {array}",
        found,
        {
            "scenario": "scenario",
            "daytimers": "daytimers",
            "reach 250 W, one tower": "reach_250_w_with_one_tower",
            f"reach 250 W, {array}": "reach_250_w_with_an_array",
            "of them, in every case": "of_them_in_every_case",
            "people, one tower": lambda row: without_cases(row["people_with_one_tower"], "people").cell(),
            f"people, {array}": lambda row: without_cases(row["people_with_an_array"], "people").cell(),
            "on an assumed pattern": "on_an_assumed_pattern",
        },
    )
