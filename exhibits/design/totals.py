"""The total effect of giving every daytimer a designed array."""

from collections.abc import Sequence

from am_study import Row
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import people_cell
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet, sheet


def array_size_text(rows: Sequence[Row]) -> str:
    """Describe the largest array that was searched, such as "two towers"."""
    tower_count = max((row["most_towers"] for row in rows), default=2)
    return {3: "three towers", 4: "four towers"}.get(tower_count, "two towers")


def arrays_in_words(rows: Sequence[Row], words: RunWords) -> str:
    """Summarize the totals for the scenario in which the most daytimers qualify for Class B."""
    best = max(rows, key=lambda row: row["class_b_with_an_array"])
    missing = max(row["without_a_design"] for row in rows)
    return sentence(
        "design.totals",
        row=best,
        under=words.under([best["scenario"]]),
        towers=array_size_text(rows),
        missing=missing,
    )


def design_totals(rows: Sequence[Row]) -> ResultSheet:
    """Tabulate the rows of the query `daytimers_with_an_array`."""
    array = array_size_text(rows)
    patterns = ["patterns"] if any(row["on_an_assumed_pattern"] for row in rows) else []
    return sheet(
        f"Daytimers at night, with a single tower and with an array of {array}",
        rows,
        {
            "Scenario": "scenario",
            "Daytimers": "daytimers",
            "Class B with a single tower": "class_b_with_one_tower",
            "Class B with an array": "class_b_with_an_array",
            "250 W with an array": "reach_250_w_with_an_array",
            "Listeners with a single tower": lambda row: people_cell(row["people_with_one_tower"]),
            "Listeners with an array": lambda row: people_cell(row["people_with_an_array"]),
        },
    ).with_caveats("listeners", *patterns)
