"""What a designed array would give all the daytimers."""

from collections.abc import Sequence

from am_study import Row
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.spread import without_cases


def array_words(found: Sequence[Row]) -> str:
    """Such as "two towers"."""
    return {3: "three", 4: "four"}.get(
        max((row["most_towers"] for row in found), default=2), "two"
    ) + " towers"


def arrays_in_words(found: Sequence[Row], words: RunWords) -> str:
    """Under the scenario in which most daytimers reach Class B."""
    best = max(found, key=lambda row: row["class_b_with_an_array"])
    missing = max(row["without_a_design"] for row in found)
    return sentence(
        "design.totals",
        row=best,
        under=words.under([best["scenario"]]),
        towers=array_words(found),
        missing=missing,
    )


def design_totals(found: Sequence[Row]) -> Sheet:
    """From the rows of the query `daytimers_with_an_array`."""
    array = array_words(found)
    return sheet(
        f"Daytimers at night, with one tower and with {array}",
        found,
        {
            "scenario": "scenario",
            "daytimers": "daytimers",
            "Class B, one tower": "class_b_with_one_tower",
            f"Class B, {array}": "class_b_with_an_array",
            "of them, in every case": "class_b_in_every_case",
            "of them, at 250 W": "reach_250_w_with_an_array",
            "people, one tower": lambda row: without_cases(row["people_with_one_tower"], "people").cell(),
            f"people, {array}": lambda row: without_cases(row["people_with_an_array"], "people").cell(),
            "on an assumed pattern": "on_an_assumed_pattern",
        },
    ).resting_on("listeners")
