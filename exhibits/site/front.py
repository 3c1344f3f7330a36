"""The front page: the answer, the one table, the daytimers as dots, and who loses most."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exhibits.docket.daylight import daylight_in_words
from exhibits.docket.totals import add_side_by_side
from exhibits.docket.view import Docket
from exhibits.site.addresses import state_page
from exhibits.site.groups import marks_of
from exhibits.site.pages import Pages
from exhibits.site.summaries import Summary
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import grouped

# The least power of each band, in watts. 250 W makes a station Class B.
_BANDS = {"250 W or more": 250, "100 to 250 W": 100, "10 to 100 W": 10, "under 10 W": 0}
_NO_GAIN, _MOST_LOSERS = "no gain", 5
_LOSSES = {
    "groundwave rules": ("site.local_losers", ()),
    "skywave hourly": ("site.skywave_losers", ("prediction",)),
}


class Dots(NamedTuple):
    """A dot for each daytimer under one proposal. Each band has its name, its count and its path."""

    title: str
    gainers: int
    columns: int
    lines: int
    bands: list[tuple[str, int, str]]


def _dots(docket: Docket) -> Iterator[Dots]:
    daytimers = [row for row in docket.night_gains if row["is_daytimer"]]
    by_scenario = grouped(daytimers, lambda row: row["scenario"])
    for name in docket.proposals if daytimers else ():
        found = by_scenario[name]
        bands = grouped(
            found,
            lambda row: (
                next(band for band, least_w in _BANDS.items() if row["proposed_w"] >= least_w)
                if row["gains"]
                else _NO_GAIN
            ),
        )
        columns, first, drawn = max(math.ceil(1.3 * math.sqrt(len(found))), 12), 0, []
        for band in (*_BANDS, _NO_GAIN):
            count = len(bands.get(band, ()))
            path = "".join(f"M{k % columns} {k // columns}h0" for k in range(first, first + count))
            drawn.append((band, count, path))
            first += count
        gainers = sum(row["gains"] for row in found)
        yield Dots(docket.words.title(name), gainers, columns, math.ceil(len(found) / columns), drawn)


def _losers(docket: Docket, summaries: Sequence[Summary], kind: str) -> Sheet:
    """The few that would lose most under any proposal, with each proposal's worst among them."""
    words, (template, rests_on) = docket.words, _LOSSES[kind]
    lost = [(each, each.figures["night", kind]) for each in summaries if ("night", kind) in each.figures]
    lost.sort(key=lambda pair: -max(figure.base for figure in pair[1].values()))
    worst = {max(range(len(lost)), key=lambda k: lost[k][1][name].base) for name in words.proposals if lost}
    chosen = [
        pair
        for k, pair in enumerate(lost)
        if (k < _MOST_LOSERS or k in worst) and any(figure.base for figure in pair[1].values())
    ]
    cells: list[list[Cell]] = [
        [
            sentence(
                "site.loser",
                call=each.station.call_sign,
                place=words.place(each.station),
                one_tower=each.one_tower,
            ),
            *(figures[name].cell() for name in words.proposals),
        ]
        for each, figures in chosen
    ]
    return Sheet(
        sentence(template),
        ("Station", *map(words.title, words.proposals)),
        cells,
        [{"facility_id": each.station.facility_id} for each, _ in chosen],
        (*rests_on, *(["patterns"] if any(each.one_tower for each, _ in chosen) else [])),
    )


def write_front(
    pages: Pages, docket: Docket, summaries: Sequence[Summary], has_places: bool, has_layers: bool
) -> None:
    outlook, stations = docket.outlook, [each.station for each in summaries]
    totals = pages.document()
    totals.say(outlook.balance())
    add_side_by_side(totals, docket)
    totals.say(daylight_in_words(docket))
    losers = pages.document(totals.caveats)
    for kind in _LOSSES:
        losers.table(_losers(docket, summaries, kind))
    sides = outlook.both_sides()
    pages.write(
        "index.html",
        "front.html",
        title="Who gains and who loses on the AM band?",
        headline=outlook.who_gains(brief=True).rstrip("."),
        extent=docket.extent.of_totals,
        who_gains=sentence("site.who_gains", **sides),
        who_loses=sentence("site.who_loses", **sides),
        unsettled=sentence("site.unsettled", words=docket.words, **sides),
        totals=totals.blocks,
        in_full=proposals_in_words(docket.words),
        dots=list(_dots(docket)),
        losers=losers.blocks,
        marks=marks_of(summaries, totals.caveats),
        map_note=sentence("site.list_note", words=docket.words),
        has_places=has_places,
        has_layers=has_layers,
        states=sorted({s.state for s in stations if state_page(s.state)}, key=docket.words.place.state),
        channels=sorted({s.frequency_khz for s in stations}),
        classes=sorted({s.station_class for s in stations if s.station_class}),
        caveats=totals.caveats,
    )
