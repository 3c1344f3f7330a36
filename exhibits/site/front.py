"""The front page: the summary, the comparison table, a dot chart of daytimers, and the largest losses."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from am_study import Row
from exhibits.docket.daylight import daylight_in_words
from exhibits.docket.totals import add_side_by_side
from exhibits.docket.view import Docket
from exhibits.site.addresses import state_page
from exhibits.site.groups import register_list_caveats
from exhibits.site.pages import Pages
from exhibits.site.summaries import Summary
from exhibits.station.measures import LOST, SKYWAVE_LOST
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_words
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import grouped

# The minimum power of each band, in watts. 250 W makes a station Class B.
_BANDS = {"250 W or more": 250, "100 to 250 W": 100, "10 to 100 W": 10, "under 10 W": 0}
_NO_GAIN = "no gain"
_MAX_LOSS_ROWS = 5
_LOSSES = {
    LOST: ("site.local_losers", ()),
    SKYWAVE_LOST: ("site.skywave_losers", ("prediction",)),
}


class DotChart(NamedTuple):
    """A chart with one dot for each daytimer under one proposal. Each band has a name, a count and an SVG path."""

    title: str
    gainers: int
    columns: int
    lines: int
    bands: list[tuple[str, int, str]]


def _power_band(row: Row) -> str:
    if not row["gains"]:
        return _NO_GAIN
    return next(band for band, min_w in _BANDS.items() if row["proposed_w"] >= min_w)


def _dots(docket: Docket) -> Iterator[DotChart]:
    daytimers = [row for row in docket.night_gains if row["is_daytimer"]]
    by_scenario = grouped(daytimers, lambda row: row["scenario"])
    if not daytimers:
        return
    for name in docket.proposals:
        rows = by_scenario[name]
        bands = grouped(rows, _power_band)
        columns = max(math.ceil(1.3 * math.sqrt(len(rows))), 12)
        start = 0
        band_paths = []
        for band in (*_BANDS, _NO_GAIN):
            count = len(bands.get(band, ()))
            path = "".join(
                f"M{index % columns} {index // columns}h0" for index in range(start, start + count)
            )
            band_paths.append((band, count, path))
            start += count
        gainers = sum(row["gains"] for row in rows)
        yield DotChart(docket.words.title(name), gainers, columns, math.ceil(len(rows) / columns), band_paths)


def _largest_losses(docket: Docket, summaries: Sequence[Summary], kind: str) -> ResultSheet:
    """Tabulate the stations with the largest losses under any proposal, including the largest under each proposal."""
    words = docket.words
    (template, caveat_names) = _LOSSES[kind]
    lost = [
        (summary, summary.figures["night", kind])
        for summary in summaries
        if ("night", kind) in summary.figures
    ]
    lost.sort(key=lambda pair: -max(figure.base for figure in pair[1].values()))
    worst_indexes = {
        max(range(len(lost)), key=lambda index: lost[index][1][name].base) for name in words.proposals if lost
    }
    chosen = [
        pair
        for index, pair in enumerate(lost)
        if (index < _MAX_LOSS_ROWS or index in worst_indexes)
        and any(figure.base for figure in pair[1].values())
    ]
    cells: list[list[Cell]] = [
        [
            sentence(
                "site.loser",
                call=summary.station.call_sign,
                place=words.place(summary.station),
                one_tower=summary.one_tower,
            ),
            *(figures[name].cell() for name in words.proposals),
        ]
        for summary, figures in chosen
    ]
    return ResultSheet(
        sentence(template),
        ("Station", *map(words.title, words.proposals)),
        cells,
        [{"facility_id": summary.station.facility_id} for summary, _ in chosen],
        (*caveat_names, *(["patterns"] if any(summary.one_tower for summary, _ in chosen) else [])),
    )


def write_front(
    pages: Pages, docket: Docket, summaries: Sequence[Summary], has_places: bool, has_layers: bool
) -> None:
    outlook = docket.outlook
    stations = [summary.station for summary in summaries]
    totals = pages.document()
    totals.add_paragraphs(outlook.balance())
    add_side_by_side(totals, docket)
    totals.add_paragraphs(daylight_in_words(docket))
    losers = pages.document(totals.caveats)
    for kind in _LOSSES:
        losers.table(_largest_losses(docket, summaries, kind))
    sides = outlook.gain_and_loss_facts()
    pages.write(
        "index.html",
        "front.html",
        title="Who gains and who loses on the AM band?",
        headline=outlook.who_gains(brief=True).rstrip("."),
        extent=docket.extent.totals_warning,
        who_gains=sentence("site.who_gains", **sides),
        who_loses=sentence("site.who_loses", **sides),
        unsettled=sentence("site.unsettled", words=docket.words, **sides),
        totals=totals.blocks,
        in_full=proposals_in_words(docket.words),
        dots=list(_dots(docket)),
        losers=losers.blocks,
        marks=register_list_caveats(summaries, totals.caveats),
        map_note=sentence("site.list_note", words=docket.words),
        has_places=has_places,
        has_layers=has_layers,
        states=sorted(
            {station.state for station in stations if state_page(station.state)}, key=docket.words.place.state
        ),
        channels=sorted({station.frequency_khz for station in stations}),
        classes=sorted({station.station_class for station in stations if station.station_class}),
        caveats=totals.caveats,
    )
