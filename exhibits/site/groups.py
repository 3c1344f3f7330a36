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
from exhibits.site.summaries import GAINS, ProposalChange, Summary
from exhibits.site.tables import figure_html, station_link
from exhibits.station.measures import SKYWAVE_LOST
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.places import town_name
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import grouped, watts

# Other losses are divided by this, so that they only break ties between groundwave losses counted under the rules.
_MORE_THAN_ANY_AUDIENCE = 10**9


def _change_cell(change: ProposalChange) -> str:
    """Return a proposal's table cell. Its sort key orders stations from the largest gain to the largest loss."""
    lost = change.lost_under_rules + change.lost / _MORE_THAN_ANY_AUDIENCE
    flags = [name for name, applies in (("gains", change.kind == GAINS), ("loses", change.loss)) if applies]
    power = figure_html(change.power)
    parts = [
        f"<span class={'up' if change.kind == GAINS else 'flat'}>{power}</span>" if power else "",
        f"<small class=rise>{change.rise}</small>" if change.rise else "",
        f"<span class=down>{html.escape(change.loss)}</span>" if change.loss else "",
    ]
    return f'<td class=n data-sort={change.gain_w or -lost:.9g} data-is="{" ".join(flags)}">{" ".join(filter(None, parts))}'


def _row(summary: Summary, community: str) -> str:
    station = summary.station
    today = summary.today
    kind = [station.station_class or "", "daytimer" if station.is_daytimer else ""]
    cells = [
        f"<tr{' data-daytimer' if station.is_daytimer else ''}><th scope=row>",
        station_link(station.facility_id, station.call_sign),
        " <small>as one tower</small>" if summary.one_tower else "",
        f"<td data-sort={station.frequency_khz}>{station.frequency_khz}",
        f"<td>{html.escape(community)}",
        f"<td>{html.escape(', '.join(filter(None, kind)))}",
        f"<td class=n data-sort={station.night_w or 0:g}>{watts(station.night_w or None)}",
        f"<td class=n data-sort={today.base:g}>{figure_html(str(today))}"
        if today
        else "<td class=n data-sort=-1>-",
        *map(_change_cell, summary.changes.values()),
    ]
    return "".join(cells)


def register_list_caveats(summaries: Sequence[Summary], caveats: Caveats) -> None:
    """Register the caveats that apply to a list of stations."""
    caveat_names = []
    if any(summary.one_tower for summary in summaries):
        caveat_names.append("patterns")
    if any(kind == SKYWAVE_LOST for summary in summaries for _, kind in summary.figures):
        caveat_names.append("prediction")
    caveats.add_from(
        ResultSheet(
            "", (), [], [row for summary in summaries for row in summary.source_rows], tuple(caveat_names)
        )
    )


def write_groups(pages: Pages, run: Run, summaries: Sequence[Summary], places: Gazetteer) -> None:
    studied = {row["facility_id"] for row in run.rows("SELECT facility_id FROM station_nif")}
    channels = grouped(summaries, lambda summary: Selection(frequency_khz=summary.station.frequency_khz))
    states = grouped(summaries, lambda summary: Selection(summary.station.state))
    for scope, members in (*channels.items(), *states.items()):
        address = channel_page(scope.frequency_khz) if scope.frequency_khz else state_page(scope.state)
        if address is None:
            continue
        answer = pages.document()
        if any(summary.station.facility_id in studied for summary in members):
            docket = Docket(run, scope)
            lead = docket.outlook.who_gains()
            answer.add_paragraphs(docket.extent.totals_warning, docket.outlook.describe_listeners())
            add_side_by_side(answer, docket)
            answer.add_paragraphs(daylight_in_words(docket))
        else:
            lead = sentence("site.none_studied")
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
            marks=register_list_caveats(members, answer.caveats),
            note=sentence("site.list_note", words=pages.words),
            counties=[county for county in places.counties if county.state == scope.state],
            caveats=answer.caveats,
        )
