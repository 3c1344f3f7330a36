"""What a declaration of a column or a table holds."""

from dataclasses import dataclass, field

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
    """A table that breaks its contract as a whole."""


@dataclass(frozen=True)
class Field:
    """A quantity. Its name ends in its unit."""

    name: str
    sql_type: str
    description: str
    low: float | None = None
    high: float | None = None
    allowed: tuple[str, ...] = ()

    @property
    def unit(self) -> str:
        if self.name.startswith("share_"):  # any decibels in its name are a grade's
            return ""
        return next((unit for ending, unit in _UNITS.items() if self.name.endswith(ending)), "")

    @property
    def limits(self) -> str:
        if self.allowed:
            return "one of " + ", ".join(self.allowed)
        if self.low is not None and self.high is not None:
            return f"from {self.low:,.10g} to {self.high:,.10g}"
        return "" if self.low is None else f"at least {self.low:g}"


@dataclass(frozen=True)
class Column:
    field: Field
    nullable: bool
    description: str

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def comment(self) -> str:
        return self.description + (f" [{self.field.unit}]" if self.field.unit else "")


@dataclass(frozen=True)
class Table:
    """`rules` maps a complaint to the SQL condition that a good row meets."""

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    rules: dict[str, str] = field(default_factory=dict)

    @property
    def column_names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def ddl(self) -> str:
        columns = (f'"{c.name}" {c.field.sql_type}{"" if c.nullable else " NOT NULL"}' for c in self.columns)
        return f"CREATE TABLE {self.name} ({', '.join(columns)})"

    def comments(self, kind: str) -> list[str]:
        """The COMMENT statements, for a `TABLE` or a `VIEW`."""
        targets = [(f"{kind} {self.name}", self.description)]
        targets += [(f'COLUMN {self.name}."{column.name}"', column.comment) for column in self.columns]
        return ["COMMENT ON {} IS '{}'".format(target, text.replace("'", "''")) for target, text in targets]
