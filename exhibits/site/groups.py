"""The state pages and the channel pages."""

import html
from collections.abc import Sequence

from markupsafe import Markup

from am_study import Run, Selection
from exhibits.docket.daylight import daylight_in_words
from exhibits.docket.totals import add_side_by_side
from exhibits.docket.view import Docket
from exhibits.site.addresses import channel_page, state_page
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.pages import Pages
from exhibits.site.summaries import GAINS, SKYWAVE, ProposalChange, Summary
from exhibits.site.tables import station_link
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.places import town_name
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import grouped


def _change_cell(change: ProposalChange) -> str:
    """Return a proposal's table cell, with the figures by which list.js sorts and filters it."""
    figures = {"gains": change.new_power_w, "loses": change.largest_loss}
    sort_keys = {name: value for name, value in figures.items() if value}
    attributes = "".join(f" data-{name}={value:.9g}" for name, value in sort_keys.items())
    power = f"<span class={'up' if change.kind == GAINS else 'flat'}>{change.power_text}</span>"
    parts = [power] if change.power_text else []
    parts += [f"<span class=down>{text}</span>" for text in change.loss_texts]
    return f'<td class=n data-is="{" ".join(sort_keys)}"{attributes}>{" ".join(parts)}'


def _row(summary: Summary, community: str) -> str:
    station = summary.station
    kind = [station.station_class or "", "daytimer" if station.is_daytimer else ""]
    cells = [
        "<tr",
        " data-daytimer" if station.is_daytimer else "",
        " data-single-tower" if summary.is_single_tower else "",
        "><th scope=row>",
        station_link(station.facility_id, station.call_sign),
        " <small>modeled as a single tower</small>" if summary.is_single_tower else "",
        f"<td data-sort={station.frequency_khz}>{station.frequency_khz}",
        f"<td>{html.escape(community)}",
        f"<td>{html.escape(', '.join(filter(None, kind)))}",
        f"<td class=n data-sort={station.night_w or 0:g}>{summary.licensed_text}",
        f"<td class=n data-sort={summary.today.base if summary.today else -1:g}>{summary.today_text or '-'}",
        *map(_change_cell, summary.changes.values()),
    ]
    return "".join(cells)


def register_list_caveats(summaries: Sequence[Summary], caveats: Caveats) -> None:
    """Register the caveats that apply to a list of stations."""
    caveat_names = []
    if any(summary.is_single_tower for summary in summaries):
        caveat_names.append("patterns")
    if any(change.lost[SKYWAVE] for summary in summaries for change in summary.changes.values()):
        caveat_names.append("prediction")
    caveats.add_from(
        ResultSheet(
            "", (), [], [row for summary in summaries for row in summary.source_rows], tuple(caveat_names)
        )
    )


def groups_of(summaries: Sequence[Summary]) -> dict[Selection, list[Summary]]:
    """Return the stations of each channel and each state."""
    channels = grouped(summaries, lambda summary: Selection(frequency_khz=summary.station.frequency_khz))
    return channels | grouped(summaries, lambda summary: Selection(summary.station.state))


def write_group(
    pages: Pages, run: Run, scope: Selection, members: Sequence[Summary], places: Gazetteer
) -> None:
    address = channel_page(scope.frequency_khz) if scope.frequency_khz else state_page(scope.state)
    if address is None:
        return
    answer = pages.document()
    if any(summary.station.facility_id in run.studied_ids for summary in members):
        docket = Docket(run, scope)
        lead = docket.outlook.who_gains()
        answer.add_paragraphs(docket.extent.totals_warning, docket.outlook.describe_listeners())
        add_side_by_side(answer, docket)
        answer.add_paragraphs(daylight_in_words(docket))
    else:
        lead = sentence("site.none_studied")
    register_list_caveats(members, answer.caveats)
    rows = [
        _row(
            summary,
            town_name(summary.station.city) if scope.state else pages.words.place(summary.station),
        )
        for summary in members
    ]
    pages.write(
        address,
        "group.html",
        title=f"AM stations in {pages.words.place.state(scope.state)}"
        if scope.state
        else f"AM stations on {scope.words}",
        view=f"state={scope.state}" if scope.state else f"channel={scope.frequency_khz}",
        who_gains=lead,
        answer=answer.blocks,
        listed=Markup("\n".join(rows)),
        notes=paragraphs("site.list_note"),
        counties=[county for county in places.counties if county.state == scope.state],
        caveats=answer.caveats,
    )
