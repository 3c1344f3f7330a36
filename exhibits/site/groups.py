"""The pages of a state and of a channel."""

from collections.abc import Mapping, Sequence

from exhibits.docket.totals import add_totals
from exhibits.docket.view import Docket, Scope
from exhibits.site.addresses import channel_page, state_page
from exhibits.site.pages import Pages
from exhibits.site.summaries import NOT_STUDIED, SOME, SURE, Summary
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Pick, Sheet, sheet
from exhibits.text.wording import grouped
from warehouse.store import Connection, Row, rows

_MARKS = {SURE: "▲ ", SOME: "△ "}
_NOTE = (
    "A Class B or D station's night power in {}, with the range of the cases in brackets; a Class A's "
    "listeners lost at night. ▲ gains in every case, and △ in some. Each station's page says what its figures rest on."
)


def _stations(stations: Sequence[Row], words: RunWords, found: Mapping[tuple[int, str], Summary]) -> Sheet:
    def summary(scenario: str) -> Pick:
        def cell(station: Row) -> str:
            answer = found.get((station["facility_id"], scenario), NOT_STUDIED)
            return _MARKS.get(answer.kind, "") + answer.text

        return cell

    columns: dict[str, Pick] = {
        "call sign": "call_sign",
        "kHz": lambda station: str(station["frequency_khz"]),
        "community": words.place,
        "class": "station_class",
        "licensed night W": "night_w",
    }
    return sheet(
        "Stations at night",
        stations,
        columns | {words.title(name): summary(name) for name in words.proposals},
    )


def write_groups(
    pages: Pages, connection: Connection, stations: Sequence[Row], found: Mapping[tuple[int, str], Summary]
) -> None:
    studied = {row["facility_id"] for row in rows(connection, "SELECT facility_id FROM station_nif")}
    channels = grouped(
        stations, lambda s: (channel_page(s["frequency_khz"]), Scope(frequency_khz=s["frequency_khz"]))
    )
    states = grouped(stations, lambda s: (state_page(s["state"]), Scope(s["state"])))
    for (address, scope), members in (*channels.items(), *states.items()):
        if address is None:
            continue
        document = pages.document(
            f"AM stations in {pages.words.place.state(scope.state)}"
            if scope.state
            else f"AM stations on {scope.words}"
        )
        if any(member["facility_id"] in studied for member in members):
            add_totals(document, Docket(connection, scope))
        else:
            document.say("The last run studied none of these stations.")
        document.table(_stations(members, pages.words, found), _NOTE.format(pages.words.lead))
        document.rests_on_here()
        document.finish()
        view = f"state={scope.state}" if scope.state else f"channel={scope.frequency_khz}"
        pages.write(address, "document.html", title=document.title, blocks=document.blocks, view=view)
