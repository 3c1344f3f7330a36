"""The words for the listening study, wherever it is shown."""

from collections.abc import Callable

from exhibits.text.cases import Spread

GRADES_DB, USUAL_GRADE_DB = (26, 20, 14), 20
# What each document or command says of the study, once.
PREDICTION = (
    "This is a prediction for outdoor reception, from the noise of ITU-R P.372, and is not checked against field "
    "measurements."
)
GRADES = (
    "A grade is how far the programme stands above noise and interference together: 26 dB is the Commission's own "
    "co-channel ratio, and 20 and 14 dB are looser."
)


def percent(share: float, digits: int = 0) -> str:
    """Of hours. The model cannot tell "never" from "rarely", nor "always" from "nearly"."""
    least = 10.0**-digits
    if not least <= 100 * share <= 100 - least:
        return f"under {least:g}%" if share < 0.5 else f"over {100 - least:g}%"
    return f"{100 * share:.{digits}f}%"


def points(change: float) -> str:
    """A change, with its sign and two digits."""
    return f"{float(f'{change:.2g}'):+g}" if abs(change) >= 0.005 else "0"


def with_range(figure: Spread, words: Callable[[float], str], unit: str = "") -> str:
    """Such as "38% (22% to 67%)" or "-4.1 points (-7.2 to -2)"."""
    low, high = words(figure.low), words(figure.high)
    return f"{words(figure.base)}{unit}" + (f" ({low} to {high})" if low != high else "")
