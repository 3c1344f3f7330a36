"""Interprets the FCC's status codes for stations and foreign notifications."""

from ingest.ledger import Row

# A station that is silent, operates at reduced power or is suspended is still licensed.
LICENSED_STATUSES = ("LICEN", "LICSL", "LICRP", "LICSU")
CANCELED_STATUSES = ("LICAN", "PRCAN", "FVOID", "CNL", "CANC", "EXP", "DEL")

_BY_LETTER = {"A": "accepted", "B": "conditional", "O": "objected", "P": "pending", "U": "unstudied"}
# The first match is used, since "accepted with conditions" and "not accepted" each contain another entry.
_BY_WORD = {
    "object": "objected",
    "reject": "objected",
    "not accept": "objected",
    "unaccept": "objected",
    "list b": "list_b",
    "cancel": "cancelled",
    "propos": "proposed",
    "condition": "conditional",
    "pending": "pending",
    "unstud": "unstudied",
    "not stud": "unstudied",
    "accept": "accepted",
}
# CDBS's `notified_status`: a negotiated priority that is not in operation, a notified or informal proposal, and a
# test record. O (in operation) and U (not notified) say nothing about acceptance.
_BY_NOTIFIED_STATUS = {"A": "proposed", "P": "proposed", "T": "proposed", "Z": "test"}
# These are separate from the coordination status, so a station page that says "accepted" does not contradict them.
STATUSES_NOT_ON_PAGES = ("list_b", "proposed", "test")


def is_protected_permit(permit: Row) -> bool:
    """Whether a permit must be protected at night. Only a US Class A or B night operation is, built or not."""
    return (
        permit["country"] == "US"
        and permit["station_class"] in ("A", "B")
        and permit["period"] in ("night", "unlimited")
    )


def status_in_words(text: str) -> str | None:
    """Return the notification status in a phrase such as "Objected To", or None if it has none."""
    return next((status for word, status in _BY_WORD.items() if word in text.lower()), None)


def notification_status(
    country: str,
    canada: str = "",
    mexico: str = "",
    region_2: str = "",
    ifrb_list: str = "",
    notified: str = "",
) -> str | None:
    """Return a notification's status under the agreement with its country, from the FCC's letter codes or words."""
    status_text = {"CA": canada, "MX": mexico}.get(country, region_2).strip()
    coordination = _BY_LETTER.get(status_text.upper()) or status_in_words(status_text)
    if coordination == "objected":
        return coordination
    if ifrb_list.upper() == "B":
        return "list_b"
    return _BY_NOTIFIED_STATUS.get(notified.upper(), coordination)
