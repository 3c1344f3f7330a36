"""Which change does what (FCC 18-139 ¶15, ¶16): each of a proposal's three changes made alone."""

from collections.abc import Sequence
from dataclasses import replace

from am_engine.rules.case import Case
from am_engine.rules.scenario import Scenario, baseline_of
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import coverage_method, nif_mv_m
from am_engine.studies.common.tables import Chunk, basis_names, chunk
from am_engine.studies.day.rules import day_answer
from am_engine.studies.night.answer import night_answer

# Each change is one section of a scenario, and bears on these periods.
_CHANGES = {"class_a": ("night", "day"), "rss": ("night",), "day": ("day",)}


def change_chunks(channel: Channel, proposals: Sequence[Scenario], case: Case) -> list[Chunk]:
    """One channel's rows of `change_effects`."""
    studied = {"night": channel.us_rows("dusk", "BD"), "day": channel.us_rows("day", "BCD")}
    chunks = []
    for proposal in proposals:
        for section, periods in _CHANGES.items():
            alone = case.applied_to(
                baseline_of(proposal).model_copy(update={section: getattr(proposal, section)})
            )
            for period in periods:
                if not len(rows := studied[period]):
                    continue
                answer = (
                    night_answer(channel, rows, alone) if period == "night" else day_answer(channel, alone)
                )
                chunks.append(
                    chunk(
                        "change_effects",
                        facility_id=channel.facility_id[rows],
                        frequency_khz=channel.frequency_khz,
                        scenario=proposal.name,
                        period=period,
                        change=section,
                        permitted_w=answer.permitted_w,
                        basis=basis_names(answer.basis),
                    )
                )
    return chunks


def nif_chunks(channel: Channel, current: Scenario) -> list[Chunk]:
    """One channel's rows of `station_nif`."""
    rows, in_force = channel.us_rows("dusk", "ABCD"), coverage_method(current)
    if not len(rows):
        return []
    columns = {}
    for name, method in (("in_force", in_force), ("co_channel", replace(in_force, first_adjacent_ratio=0.0))):
        without_patterns = replace(method.for_service, counts_unknown_patterns=False)
        columns[f"nif_{name}_mv_m"] = nif_mv_m(channel, tuple(rows.tolist()), method.for_service)
        columns[f"nif_{name}_low_mv_m"] = nif_mv_m(channel, tuple(rows.tolist()), without_patterns)
    return [
        chunk(
            "station_nif",
            facility_id=channel.facility_id[rows],
            frequency_khz=channel.frequency_khz,
            **columns,
        )
    ]
