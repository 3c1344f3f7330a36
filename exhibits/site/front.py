"""The front page: the summary, the comparison table, a dot chart of daytimers, and the largest losses."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from am_study import Row
from exhibits.docket.daylight import daylight_in_words
from exhibits.docket.outlook import GAIN, LOSS, Outlook
from exhibits.docket.totals import add_side_by_side
from exhibits.docket.view import Docket
from exhibits.render.document import Document
from exhibits.site.addresses import state_page
from exhibits.site.groups import register_list_caveats
from exhibits.site.pages import Pages
from exhibits.site.summaries import SKYWAVE, WAVES, Summary
from exhibits.station.first_table import count_cell
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.proposals import proposals_in_order, proposals_in_words
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import grouped, sentences

# The minimum power of each band, in watts. 250 W makes a station Class B.
_BANDS = {"250 W or more": 250, "100 to 250 W": 100, "10 to 100 W": 10, "under 10 W": 0}
_NO_GAIN = "no gain"
_MAX_KNOWN_ROWS = 5
_MAX_SINGLE_TOWER_ROWS = 3


class DotChart(NamedTuple):
    """A chart with one dot for each daytimer under one proposal. Each band has a name, a count and an SVG path."""

    title: str
    gaining: int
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
    for name in proposals_in_order(docket.words):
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
        gaining = sum(row["gains"] for row in rows)
        yield DotChart(docket.words.title(name), gaining, columns, math.ceil(len(rows) / columns), band_paths)


def _add_largest_losses(document: Document, docket: Docket, summaries: Sequence[Summary], wave: str) -> None:
    """Tabulate the largest losses of one kind. The stations with known antennas come first."""
    words = docket.words
    proposals = proposals_in_order(words)

    def lost(summary: Summary, proposal: str) -> int:
        return summary.changes[proposal].lost[wave] or 0

    lead = docket.outlook.most_affecting(lambda name: sum(lost(summary, name) for summary in summaries))
    losing = [summary for summary in summaries if any(lost(summary, name) for name in proposals)]
    losing.sort(key=lambda summary: [lost(summary, name) for name in (lead, *proposals)], reverse=True)
    known = [summary for summary in losing if not summary.is_single_tower][:_MAX_KNOWN_ROWS]
    single_tower = [summary for summary in losing if summary.is_single_tower][:_MAX_SINGLE_TOWER_ROWS]
    chosen = [*known, *single_tower]
    cells: list[list[Cell]] = [
        [
            sentence(
                "site.station_label",
                call=summary.station.call_sign,
                place=words.place(summary.station),
                is_single_tower=summary.is_single_tower,
            ),
            *(count_cell(summary.changes[name].lost[wave]) for name in proposals),
        ]
        for summary in chosen
    ]
    table = ResultSheet(
        sentence(f"site.largest_{wave}_losses"),
        ("Station", *map(words.title, proposals)),
        cells,
        [{"facility_id": each.station.facility_id, "call_sign": each.station.call_sign} for each in chosen],
        (*(["prediction"] if wave == SKYWAVE else []), *(["patterns"] if single_tower else [])),
    )
    note = sentence(
        "site.largest_losses_note", under=words.under([lead]), has_both=bool(known and single_tower)
    )
    document.table(table, note if len(chosen) > 1 else "")


def _opening(outlook: Outlook) -> Row:
    """Return the opening sentences on who would gain and lose service, and the note that qualifies them."""
    if not outlook.has_population:
        return {"who_gains": "", "who_loses": "", "opening_note": outlook.unknown_audiences()}
    gain, loss = (outlook.each(partial(outlook.people, column=column)) for column in (GAIN, LOSS))
    skywave = {
        "known": outlook.each(outlook.skywave_lost),
        "single_tower": outlook.each(partial(outlook.skywave_lost, antenna_known=False)),
    }
    return {
        "who_gains": sentence("site.who_gains", gain=gain),
        "who_loses": sentence("site.who_loses", loss=loss, **skywave),
        "opening_note": sentences(sentence("site.single_tower_losses", **skywave), outlook.balance()),
    }


def write_front(
    pages: Pages, docket: Docket, summaries: Sequence[Summary], has_places: bool, has_layers: bool
) -> None:
    stations = [summary.station for summary in summaries]
    totals = pages.document()
    add_side_by_side(totals, docket)
    totals.add_paragraphs(daylight_in_words(docket))
    losses = pages.document(totals.caveats)
    for wave in WAVES:
        _add_largest_losses(losses, docket, summaries, wave)
    register_list_caveats(summaries, totals.caveats)
    pages.write(
        "index.html",
        "front.html",
        title="Who gains and who loses on the AM band?",
        headline=docket.outlook.who_gains(brief=True).rstrip("."),
        extent=docket.extent.totals_warning,
        **_opening(docket.outlook),
        totals=totals.blocks,
        in_full=proposals_in_words(docket.words),
        dots=list(_dots(docket)),
        losses=losses.blocks,
        map_notes=paragraphs("site.list_note"),
        has_places=has_places,
        has_layers=has_layers,
        states=sorted(
            {station.state for station in stations if state_page(station.state)}, key=docket.words.place.state
        ),
        channels=sorted({station.frequency_khz for station in stations}),
        classes=sorted({station.station_class for station in stations if station.station_class}),
        caveats=totals.caveats,
    )
