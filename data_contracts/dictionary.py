"""Generates the data dictionary as Markdown."""

from data_contracts.schema import Table
from data_contracts.subjects import SUBJECTS, Subject

_INTRODUCTION = """# Data dictionary

Generated from `data_contracts/` by `python -m scripts.make_reference_pages`. The warehouse has the same
descriptions as table and column comments. The [analyst's guide](../analyst.md) shows how to use the views that come first.

An unknown value is NULL, never 0. A limit is also NULL if nothing sets one. A `?` after the type marks a column that
may be NULL. No two rows of a table have the same values in its key, so a join on the whole key never repeats a row.
"""


def _contents() -> str:
    lines = ["| purpose | tables and views |", "|-|-|"]
    for subject in SUBJECTS:
        links = (f"[`{table.name}`](#{table.name.replace('.', '')})" for table in subject.tables)
        lines.append(f"| {subject.title} | {', '.join(links)} |")
    return "\n".join(lines) + "\n"


def _table_section(table: Table) -> str:
    lines = [
        f"### `{table.name}`",
        "",
        f"{table.description}.",
        "",
        f"{table.key_description}.",
        "",
        "| column | type | unit | meaning |",
        "|-|-|-|-|",
    ]
    for column in table.columns:
        sql_type = f"{column.field.sql_type}?" if column.nullable else column.field.sql_type
        lines.append(f"| `{column.name}` | {sql_type} | {column.field.unit} | {column.description} |")
    return "\n".join(lines) + "\n"


def _subject_section(subject: Subject) -> str:
    return "\n".join(
        [f"## {subject.title}\n\n{subject.description}.\n", *map(_table_section, subject.tables)]
    )


def data_dictionary() -> str:
    return "\n".join([_INTRODUCTION, _contents(), *map(_subject_section, SUBJECTS)])
