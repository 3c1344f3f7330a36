"""What a new run would drop from the published one, and the refusal that says so."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.scope import Scope, own_cases, scenarios_worth_keeping
from am_study.wording import counted, listed
from ingest.recognise import Found
from warehouse.store import WarehouseError

_MOST_NAMED = 6


class Loss(NamedTuple):
    """`what` completes "This run would drop", and `remedy` completes "To keep that,"."""

    what: str
    remedy: str


def _named(noun: str, names: Sequence[str]) -> str:
    shown = list(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED} more")
    return f"{noun}{'s' if len(names) > 1 else ''} {listed(shown)}"


def _of_channels(last: LastRun, scope: Scope) -> Iterator[Loss]:
    if not scope.frequencies_khz or last.is_only_the_sample:
        return
    if lost_khz := sorted(last.channels_khz - set(scope.frequencies_khz)):
        what = f"{len(lost_khz)} of its {len(last.channels_khz)} channels"
        if len(lost_khz) <= _MOST_NAMED:
            what = f"{_named('the channel', [str(khz) for khz in lost_khz])} kHz"
        yield Loss(what, "leave out --frequency")


def _of_rules(last: LastRun, scope: Scope) -> Iterator[Loss]:
    remedy = "leave out --scenario; `daytimer run --add FILE` adds or updates one scenario"
    kept = {scenario.name for scenario in scope.scenarios}
    if names := [each.name for each in scenarios_worth_keeping(last) if each.name not in kept]:
        yield Loss(_named("the scenario", names), remedy)
    for sweep in last.sweeps:
        if sweep.case is None:
            yield Loss(
                f"the sweep {sweep.name}, whose case {sweep.case_name} is not stored",
                "repeat `daytimer sweep` with its --case file first",
            )
        elif sweep not in scope.sweeps:
            yield Loss(f"the sweep {sweep.name}", remedy)
    kept = {case.name for case in scope.cases}
    if names := [case.name for case in own_cases(last.cases) if case.name not in kept]:
        yield Loss(_named("your case", names), "give its file with --case")


def _of_own_tables(last: LastRun, found: Found) -> Iterator[Loss]:
    """A table is kept if a new source has its contents or, since it may have been edited, its file name."""
    hashes = {source.file.container.sha256 for source in found.sources.values()}
    names = {(PurePosixPath(name).name, source.kind) for name, source in found.sources.items()}
    lost = [
        table["source"]
        for table in last.own_tables
        if table["sha256"] not in hashes and (PurePosixPath(table["source"]).name, table["kind"]) not in names
    ]
    if lost:
        yield Loss(_named("your table", lost), "give each file again with --source")


def _of_designs(last: LastRun, scope: Scope, listenable_mv_m: float) -> Iterator[Loss]:
    """The designs that the run's options would discard, though the stations have not changed."""
    names = {scenario.name for scenario in scope.scenarios}
    channels_khz = set(scope.frequencies_khz) or last.channels_khz
    lost = [
        row
        for row in last.designs
        if row["scenario"] not in names or row["frequency_khz"] not in channels_khz
    ]
    remedy = "leave out --frequency and --scenario"
    if scope.cases[0].name != last.cases[0].name:
        lost, remedy = last.designs, f"give --case {last.cases[0].name}, the case that they were made in"
    has_level_option = scope.listenable_mv_m or last.info.options.listenable_mv_m
    if has_level_option and listenable_mv_m != last.info.listenable_mv_m:
        lost, remedy = last.designs, f"give --listenable {last.info.listenable_mv_m:g}"
    if lost:
        yield Loss(counted(len(lost), "night antenna design"), remedy)


def losses_of(
    last: LastRun, scope: Scope, found: Found | None, listenable_mv_m: float, is_refresh: bool
) -> list[Loss]:
    """Everything that the run would drop. `found` is None if it uses the last run's stored inputs."""
    losses = [*_of_channels(last, scope), *_of_rules(last, scope)]
    has_same_data = True
    if found is not None:
        losses += _of_own_tables(last, found)
        hashes = {source.file.container.sha256 for source in found.sources.values()}
        has_same_data = hashes == {source["sha256"] for source in last.sources}
    # On new data, only the study can tell which designs are still valid. It keeps those.
    if has_same_data and not is_refresh:
        losses += _of_designs(last, scope, listenable_mv_m)
    return losses


def refusal(losses: Sequence[Loss], with_replace: Sequence[Loss]) -> WarehouseError:
    """The error for a run with these losses. `with_replace` holds all that --replace would drop."""
    lines = ["nothing was changed, because this would drop part of the published run:"]
    lines += [f"  - {loss.what} (to keep that, {loss.remedy})" for loss in losses]
    lines.append(
        "For a separate study, give another --data-dir and the station data. To replace this one, add --replace."
    )
    if more := [loss.what for loss in with_replace if loss not in losses]:
        lines.append(f"--replace would also drop {listed(more)}.")
    return WarehouseError("\n".join(lines))
