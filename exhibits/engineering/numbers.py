"""Number formats with enough digits that an engineer can recheck a calculation."""

import math

from exhibits.text.rounding import FormattedNumber, formatted_number


def precise(value: float) -> str:
    """Format a number to four significant digits, but keep every digit before the decimal point."""
    if not value:
        return "0"
    return f"{value:,.{max(3 - math.floor(math.log10(abs(value))), 0)}f}"


def precise_cell(value: float | None) -> FormattedNumber | None:
    return None if value is None else formatted_number(value, precise(value))


def fixed_cell(value: float | None, decimals: int) -> FormattedNumber | None:
    return None if value is None else formatted_number(value, f"{value:,.{decimals}f}")


def degrees_minutes_seconds(degrees: float, hemispheres: str) -> str:
    """Format a coordinate to a tenth of a second. `hemispheres` is "NS" or "EW"."""
    minutes, tenths = divmod(round(abs(degrees) * 36_000), 600)
    hemisphere = hemispheres[1] if degrees < 0 else hemispheres[0]
    return f"{minutes // 60}° {minutes % 60:02d}\N{PRIME} {tenths / 10:04.1f}\N{DOUBLE PRIME} {hemisphere}"
