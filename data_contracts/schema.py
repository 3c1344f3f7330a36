"""The classes that declare a field, a column and a table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

# Maps each coded value, as text, to what it means.
Meanings = Mapping[str, str]

_UNITS = {
    "_mv_m": "mV/m",
    "_km2": "km²",
    "_khz": "kHz",
    "_mhz": "MHz",
    "_km": "km",
    "_kw": "kW",
    "_w": "W",
    "_deg": "degrees",
    "latitude": "degrees",
    "longitude": "degrees",
    "_db": "dB",
    "_pct": "%",
}


class ContractError(Exception):
    """A table failed its data checks."""


@dataclass(frozen=True)
class Field:
    """A quantity that can be a column of any table. Its name ends in its unit.

    `low`, `high` and `allowed` are enforced. `meanings` documents the coded values, unless a table lists its own.
    """

    name: str
    sql_type: str
    description: str
    low: float | None = None
    high: float | None = None
    allowed: tuple[str, ...] = ()
    meanings: Meanings = field(default_factory=dict)

    @property
    def unit(self) -> str:
        if self.name.startswith("share_"):  # `share_20_db` is a fraction, and 20 dB is its reception grade
            return ""
        # `daytimers_to_50_w` is a count, and 50 W is its threshold.
        if self.sql_type in ("BIGINT", "BOOLEAN") and re.search(r"_\d+_(w|db|mv_m)$", self.name):
            return ""
        return next((unit for ending, unit in _UNITS.items() if self.name.endswith(ending)), "")

    @property
    def limits(self) -> str:
        """The enforced range, worded to follow "must be"."""
        if self.allowed:
            return "one of " + ", ".join(self.allowed)
        if self.low is not None and self.high is not None:
            return f"from {self.low:,.10g} to {self.high:,.10g}"
        return "" if self.low is None else f"at least {self.low:g}"


@dataclass(frozen=True)
class Column:
    """A field as it appears in one table."""

    field: Field
    nullable: bool
    summary: str
    meanings: Meanings

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def description(self) -> str:
        """The summary, followed by any coded values and their meanings."""
        if not self.meanings:
            return self.summary
        values = "; ".join(f"`{value}` = {meaning}" for value, meaning in self.meanings.items())
        return f"{self.summary}. Values: {values}"

    @property
    def comment(self) -> str:
        """The column's comment in DuckDB: its description and unit."""
        return f"{self.description} [{self.field.unit}]" if self.field.unit else self.description


@dataclass(frozen=True)
class Table:
    """A table or view. Outside the schema `main`, its name begins with its schema and a period.

    No two rows have the same values in `key`, where NULL equals NULL. `rules` maps an error message to the SQL
    condition that a valid row meets.
    """

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    rules: dict[str, str] = field(default_factory=dict)

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def key_description(self) -> str:
        if not self.key:
            return "No key: the rows are kept as the source gives them, and may repeat"
        return "Key: " + ", ".join(f"`{name}`" for name in self.key)

    @property
    def ddl(self) -> str:
        columns = (f'"{c.name}" {c.field.sql_type}{"" if c.nullable else " NOT NULL"}' for c in self.columns)
        return f"CREATE TABLE {self.name} ({', '.join(columns)})"

    def comments(self, kind: str) -> list[str]:
        """Return the COMMENT statements for the table and its columns. `kind` is `TABLE` or `VIEW`."""
        targets = [(f"{kind} {self.name}", f"{self.description}. {self.key_description}")]
        targets += [(f'COLUMN {self.name}."{column.name}"', column.comment) for column in self.columns]
        return ["COMMENT ON {} IS '{}'".format(target, text.replace("'", "''")) for target, text in targets]
