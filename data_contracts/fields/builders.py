"""Shorthand for declaring a field of each type."""

from data_contracts.schema import Field, Meanings

# The situation that every "after" and "together" figure describes.
ALL_GAINS_USED = "when every station that gains power uses its gain"


def text(name: str, description: str, meanings: Meanings | None = None) -> Field:
    """Declare a text field. Any coded values are documented, but not enforced."""
    return Field(name, "VARCHAR", description, meanings=meanings or {})


def choice(name: str, description: str, meanings: Meanings, also_allowed: tuple[str, ...] = ()) -> Field:
    """Declare a text field whose values are enforced. `also_allowed` has values that only some tables list."""
    return Field(name, "VARCHAR", description, allowed=(*meanings, *also_allowed), meanings=meanings)


def number(name: str, description: str, low: float | None = 0, high: float | None = None) -> Field:
    return Field(name, "DOUBLE", description, low, high)


def integer(
    name: str,
    description: str,
    low: float | None = 0,
    high: float | None = None,
    meanings: Meanings | None = None,
) -> Field:
    return Field(name, "BIGINT", description, low, high, meanings=meanings or {})


def flag(name: str, description: str) -> Field:
    return Field(name, "BOOLEAN", description)


def number_list(name: str, description: str) -> Field:
    return Field(name, "DOUBLE[]", description)


def related_station(prefix: str, station: str) -> list[Field]:
    """Declare the facility ID, call sign and frequency of a second station that a row refers to."""
    return [
        integer(f"{prefix}_facility_id", f"Facility ID of {station}", 1),
        text(f"{prefix}_call_sign", f"Call sign of {station}"),
        integer(f"{prefix}_frequency_khz", f"Frequency of {station}", 530, 1700),
    ]
