"""What the FCC's status codes say of a station or a foreign notification."""

from ingest.ledger import Row

# A licence that is silent, or runs at reduced power or under suspension, is still a licence.
LICENSED_STATUSES = ("LICEN", "LICSL", "LICRP", "LICSU")
CANCELLED_STATUSES = ("LICAN", "PRCAN", "FVOID", "CNL", "CANC", "EXP", "DEL")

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
    """Only a US Class A's or B's night operation is owed protection at night, built or not."""
    return (
        permit["country"] == "US"
        and permit["station_class"] in ("A", "B")
        and permit["period"] in ("night", "unlimited")
    )


def status_in_words(text: str) -> str | None:
    """The notification status that a phrase such as "Objected To" states, or None if it states none."""
    return next((status for word, status in _BY_WORD.items() if word in text.lower()), None)


def notification_status(
    country: str,
    canada: str = "",
    mexico: str = "",
    region_2: str = "",
    ifrb_list: str = "",
    notified: str = "",
) -> str | None:
    """A notification's status under the agreement with its own country, from the FCC's letters or words."""
    given = {"CA": canada, "MX": mexico}.get(country, region_2).strip()
    coordination = _BY_LETTER.get(given.upper()) or status_in_words(given)
    if coordination == "objected":
        return coordination
    if ifrb_list.upper() == "B":
        return "list_b"
    return _BY_NOTIFIED_STATUS.get(notified.upper(), coordination)
