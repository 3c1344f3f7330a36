"""Chooses the station data for a run: files, a snapshot, the last run's stored inputs, or the built-in sample."""

from dataclasses import dataclass

from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.request import RunRequest
from am_study.settings import UserSettings
from ingest import builtin
from ingest.download.snapshots import SnapshotStore
from ingest.recognize import RecognizedSources, find_sources
from ingest.reconcile.fm_stations import FM_KINDS
from warehouse.store import WarehouseError, warehouse_path

# Every national station list is larger than this.
_NATIONAL_BYTES = 300_000


@dataclass(frozen=True)
class RunData:
    """The station data that a run studies.

    `source_files` is None if the last run's stored inputs are used. The other fields then record where those inputs
    came from.
    """

    source_files: RecognizedSources | None
    snapshot: str | None
    source_names: tuple[str, ...]
    note: str = ""  # tells the user which data is used, if they did not specify any

    @property
    def looks_national(self) -> bool:
        """Whether the data appears to be national, judging by file size before anything is read."""
        sources = self.source_files.sources.values() if self.source_files else ()
        paths = {source.file.container.path for source in sources if source.kind not in FM_KINDS}
        return sum(path.stat().st_size for path in paths) > _NATIONAL_BYTES


def _find(request: RunRequest, snapshot_id: str | None, settings: UserSettings) -> RecognizedSources:
    """Verify the snapshot, and return its files followed by the request's sources. Use the sample if there are none."""
    paths = list(request.sources)
    if snapshot_id:
        snapshot = SnapshotStore(request.data_dir).find(snapshot_id)
        snapshot.verify()
        paths.insert(0, snapshot.path)
    return find_sources(paths or [builtin.SAMPLE], settings.lms_columns)


def _stored(last: LastRun) -> RunData:
    note = f"No --source was given, so the inputs stored with run {last.info.run_id} are used."
    if not last.is_by_this_release:
        note += " An earlier release read them. To read the files again, pass them with --source."
    return RunData(None, last.info.snapshot_id, last.info.options.sources, note)


def choose_data(request: RunRequest, last: LastRun | None, settings: UserSettings) -> RunData:
    """Return the data that the request names, or else the last run's."""
    if request.sources or request.snapshot:
        names = tuple(source.resolve().name for source in request.sources)
        return RunData(_find(request, request.snapshot, settings), request.snapshot, names)
    # A snapshot does not hold the files that were given with --source.
    if last and last.info.options.sources:
        return _stored(last)
    if snapshot := SnapshotStore(request.data_dir).last_good():
        note = f"No --source was given, so snapshot {snapshot.id} is used."
        return RunData(_find(request, snapshot.id, settings), snapshot.id, (), note)
    if last and last.info.snapshot_id:
        return _stored(last)
    path = warehouse_path(request.data_dir)
    if not last and path.exists() and not request.replace:
        raise WarehouseError(
            f"{path} is damaged, so its run cannot be repeated. Supply the station data with --source, or add "
            "--replace to start again from the built-in sample."
        )
    note = "No --source was given, so the built-in sample is used."
    return RunData(_find(request, None, settings), None, (), note)
