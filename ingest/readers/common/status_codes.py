"""What the FCC's status codes say of a station or a foreign notification."""

from ingest.ledger import Row

# A licence that is silent, or runs at reduced power or under suspension, is still a licence.
LICENSED_STATUSES = ("LICEN", "LICSL", "LICRP", "LICSU")
CANCELLED_STATUSES = ("LICAN", "PRCAN", "FVOID", "CNL", "CANC", "EXP", "DEL")

_BY_LETTER = {"A": "accepted", "B": "conditional", "O": "objected", "P": "pending", "U": "unstudied"}
# In order, since "accepted with conditions" holds two of them.
_BY_WORD = {
    "object": "objected",
    "list b": "list_b",
    "cancel": "cancelled",
    "condition": "conditional",
    "accept": "accepted",
    "pending": "pending",
    "unstud": "unstudied",
    "not stud": "unstudied",
}


def is_protected_permit(permit: Row) -> bool:
    """Only a US Class A's or B's night operation is owed protection at night, built or not."""
    return (
        permit["country"] == "US"
        and permit["station_class"] in ("A", "B")
        and permit["period"] in ("night", "unlimited")
    )


def notification_status(
    country: str, canada: str = "", mexico: str = "", region_2: str = "", ifrb_list: str = ""
) -> str | None:
    """A notification's standing under the agreement with its own country, from the FCC's letters or words."""
    given = {"CA": canada, "MX": mexico}.get(country, region_2).strip()
    in_words = (status for word, status in _BY_WORD.items() if word in given.lower())
    status = _BY_LETTER.get(given.upper()) or next(in_words, None)
    return "list_b" if ifrb_list.upper() == "B" and status != "objected" else status
