"""Finds the parts of the published run that a new run would discard, and builds the error that lists them."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.scope import RunScope, own_cases, scenarios_worth_keeping
from am_study.wording import counted, listed
from ingest.recognize import RecognizedSources
from warehouse.store import WarehouseError

_MAX_LISTED = 6


class DiscardedWork(NamedTuple):
    """A part of the published run that a new run would discard, and how the user can keep it.

    `description` completes the phrase "this run drops", and `remedy` completes the phrase "to keep that,".
    """

    description: str
    remedy: str


def _name_list(noun: str, names: Sequence[str]) -> str:
    shown = list(names[:_MAX_LISTED])
    if len(names) > _MAX_LISTED:
        shown.append(f"{len(names) - _MAX_LISTED} more")
    return f"{noun}{'s' if len(names) > 1 else ''} {listed(shown)}"


def _lost_channels(last: LastRun, scope: RunScope) -> Iterator[DiscardedWork]:
    if not scope.frequencies_khz or last.is_only_the_sample:
        return
    if lost_khz := sorted(last.channels_khz - set(scope.frequencies_khz)):
        description = f"{len(lost_khz)} of its {len(last.channels_khz)} channels"
        if len(lost_khz) <= _MAX_LISTED:
            description = f"{_name_list('the channel', [str(khz) for khz in lost_khz])} kHz"
        yield DiscardedWork(description, "omit --frequency")


def _lost_rules(last: LastRun, scope: RunScope) -> Iterator[DiscardedWork]:
    remedy = "omit --scenario; `daytimer run --add FILE` adds or updates one scenario"
    kept = {scenario.name for scenario in scope.scenarios}
    if names := [scenario.name for scenario in scenarios_worth_keeping(last) if scenario.name not in kept]:
        yield DiscardedWork(_name_list("the scenario", names), remedy)
    for sweep in last.sweeps:
        if sweep.case is None:
            yield DiscardedWork(
                f"the sweep {sweep.name}, whose case {sweep.case_name} is not stored",
                "repeat `daytimer sweep` with its --case file first",
            )
        elif sweep not in scope.sweeps:
            yield DiscardedWork(f"the sweep {sweep.name}", remedy)
    kept = {case.name for case in scope.cases}
    if names := [case.name for case in own_cases(last.cases) if case.name not in kept]:
        yield DiscardedWork(_name_list("your case", names), "pass its file with --case")


def _lost_user_tables(last: LastRun, source_files: RecognizedSources) -> Iterator[DiscardedWork]:
    """Yield a loss for any user tables that are missing from the new sources.

    A table counts as present if a new source has the same contents or, since it may have been edited, the same file
    name.
    """
    hashes = {source.file.container.sha256 for source in source_files.sources.values()}
    names = {(PurePosixPath(name).name, source.kind) for name, source in source_files.sources.items()}
    lost = [
        table["source"]
        for table in last.own_tables
        if table["sha256"] not in hashes and (PurePosixPath(table["source"]).name, table["kind"]) not in names
    ]
    if lost:
        yield DiscardedWork(_name_list("your table", lost), "pass each file again with --source")


def _lost_designs(last: LastRun, scope: RunScope, listenable_mv_m: float) -> Iterator[DiscardedWork]:
    """Yield a loss for any designs that the run's options would discard even though the stations have not changed."""
    names = {scenario.name for scenario in scope.scenarios}
    channels_khz = set(scope.frequencies_khz) or last.channels_khz
    lost = [
        row
        for row in last.designs
        if row["scenario"] not in names or row["frequency_khz"] not in channels_khz
    ]
    remedy = "omit --frequency and --scenario"
    if scope.cases[0].name != last.cases[0].name:
        lost, remedy = last.designs, f"use --case {last.cases[0].name}, the case that they were designed for"
    has_level_option = scope.listenable_mv_m or last.info.options.listenable_mv_m
    if has_level_option and listenable_mv_m != last.info.listenable_mv_m:
        lost, remedy = last.designs, f"use --listenable {last.info.listenable_mv_m:g}"
    if lost:
        yield DiscardedWork(counted(len(lost), "night antenna design"), remedy)


def find_discarded_work(
    last: LastRun,
    scope: RunScope,
    source_files: RecognizedSources | None,
    listenable_mv_m: float,
    is_refresh: bool,
) -> list[DiscardedWork]:
    """Return everything that the run would drop. `source_files` is None if it uses the last run's stored inputs."""
    losses = [*_lost_channels(last, scope), *_lost_rules(last, scope)]
    has_same_data = True
    if source_files is not None:
        losses += _lost_user_tables(last, source_files)
        hashes = {source.file.container.sha256 for source in source_files.sources.values()}
        has_same_data = hashes == {source["sha256"] for source in last.sources}
    # With new data, only the study can determine which designs are still valid, and it keeps those.
    if has_same_data and not is_refresh:
        losses += _lost_designs(last, scope, listenable_mv_m)
    return losses


def discarded_work_error(
    losses: Sequence[DiscardedWork], with_replace: Sequence[DiscardedWork]
) -> WarehouseError:
    """Build the error for a run with these losses. `with_replace` lists everything that --replace would discard."""
    lines = ["nothing was changed, because this would drop part of the published run:"]
    lines += [f"  - {loss.description} (to keep that, {loss.remedy})" for loss in losses]
    lines.append(
        "For a separate study, use another --data-dir and supply the station data. To replace this one, add --replace."
    )
    if more := [loss.description for loss in with_replace if loss not in losses]:
        lines.append(f"--replace would also drop {listed(more)}.")
    return WarehouseError("\n".join(lines))
