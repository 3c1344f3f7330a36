"""Converts query results to values that JSON can represent."""

import math
from decimal import Decimal
from typing import Any


def json_value(value: Any) -> Any:
    """Convert a value, including any nested ones, for JSON.

    NaN and infinity become None, since JSON has neither. Dates and other types become text.
    """
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    if isinstance(value, dict):
        return {str(key): json_value(item) for key, item in value.items()}
    return value if value is None or isinstance(value, str | int) else str(value)
