"""Which files a run reads, and which channels it studies."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from data_contracts.frames import Frames
from flows.request import RunRequest
from flows.steps.console import warn
from ingest import builtin
from ingest.download.snapshots import SnapshotStore
from ingest.files import InputError
from ingest.recognise import Found

# No list of the nation's stations is smaller.
_NATIONAL_BYTES = 300_000


def with_default_source(request: RunRequest, say: Callable[[str], object] = warn) -> RunRequest:
    """A request that names no source gets the last good snapshot, if there is one. Says what will be read."""
    if request.sources or request.snapshot:
        return request
    if snapshot := SnapshotStore(request.data_dir).last_good():
        say(f"No --source given: using snapshot {snapshot.id}.")
        return replace(request, snapshot=snapshot.id)
    say("No --source or snapshot: using the built-in sample, which has neighbours missing.")
    return request


def source_paths(request: RunRequest) -> list[Path]:
    """The snapshot, once verified, and then the sources; or the sample if there is neither."""
    if request.snapshot is None:
        return list(request.sources) or [builtin.SAMPLE]
    snapshot = SnapshotStore(request.data_dir).find(request.snapshot)
    snapshot.verify()
    return [snapshot.path, *request.sources]


def channels_to_study(inputs: Frames, asked_khz: Sequence[int]) -> list[int]:
    """The frequencies asked for, or else every one that has a US station, in kHz."""
    present = set(inputs["operations"].filter(country="US")["frequency_khz"])
    if absent := sorted(set(asked_khz) - present):
        raise InputError(f"--frequency {absent[0]}: the sources have no US station on {absent[0]} kHz")
    return sorted(set(asked_khz) or present)


def looks_national(found: Found, request: RunRequest) -> bool:
    """A guess, from before anything is read."""
    paths = {source.file.container.path for source in found.sources.values()}
    return not request.frequencies_khz and sum(path.stat().st_size for path in paths) > _NATIONAL_BYTES
