"""Generates the data dictionary as Markdown."""

from data_contracts.catalog import TABLES
from data_contracts.schema import Table
from data_contracts.views import VIEWS

_INTRODUCTION = """# Data dictionary

Generated from `data_contracts/` by `python -m scripts.make_reference_pages`. The warehouse has the same
descriptions as table and column comments. An unknown value is NULL, never 0. A limit is also NULL if nothing sets one.
A `?` after the type marks a column that may be NULL.
"""


def _section(table: Table) -> str:
    lines = [
        f"### `{table.name}`",
        "",
        f"{table.description}.",
        "",
        "| column | type | unit | meaning |",
        "|-|-|-|-|",
    ]
    for column in table.columns:
        sql_type = f"{column.field.sql_type}?" if column.nullable else column.field.sql_type
        lines.append(f"| `{column.name}` | {sql_type} | {column.field.unit} | {column.description} |")
    return "\n".join(lines) + "\n"


def data_dictionary() -> str:
    return "\n".join(
        [_INTRODUCTION, "## Views\n", *map(_section, VIEWS), "## Tables\n", *map(_section, TABLES)]
    )
