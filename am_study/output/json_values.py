"""A query's values as JSON has them."""

import math
from decimal import Decimal
from typing import Any


def json_value(value: Any) -> Any:
    """Numbers stay numbers, at any depth. JSON has no NaN or infinity, so those are null; a date and the like is text."""
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [json_value(each) for each in value]
    if isinstance(value, dict):
        return {str(key): json_value(each) for key, each in value.items()}
    return value if value is None or isinstance(value, str | int) else str(value)
