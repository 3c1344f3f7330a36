"""The data dictionary, as Markdown."""

from data_contracts.catalogue import TABLES
from data_contracts.schema import Table
from data_contracts.views import VIEWS

_HEAD = """# Data dictionary

Generated from `data_contracts/` by `python -m scripts.make_reference_pages`. The same text is in the
warehouse as comments. Unknown is NULL, never 0, and so is a limit that nothing sets. `?` marks a column that
may be NULL.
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
        field = column.field
        meaning = column.description + (f" ({field.limits})" if field.allowed else "")
        lines.append(
            f"| `{column.name}` | {field.sql_type}{'?' if column.nullable else ''} | {field.unit} | {meaning} |"
        )
    return "\n".join(lines) + "\n"


def data_dictionary() -> str:
    return "\n".join([_HEAD, "## Views\n", *map(_section, VIEWS), "## Tables\n", *map(_section, TABLES)])
