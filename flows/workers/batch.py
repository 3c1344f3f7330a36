"""The task that studies a batch of channels, wherever it runs, and what a worker keeps from one batch to the next."""

import pickle
import threading
from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from am_engine.studies.common.tables import Studier
from am_study.pipeline.fingerprint import code_digest
from am_study.pipeline.study.job import Job
from data_contracts.frames import Frames
from ingest.files import InputError


class Batch:
    """A task's work. It is a plain class because Prefect and Dask take lists and dataclasses apart.

    The job is megabytes, so it goes along only to a worker that may lack it.
    """

    def __init__(
        self, job_id: str, job: Job | bytes | None, channels_khz: list[int], threads: int | None = 1
    ) -> None:
        self.job_id, self.job, self.channels_khz, self.threads = job_id, job, channels_khz, threads
        self.code = code_digest()

    @property
    def name(self) -> str:
        return f"{self.channels_khz[0]} to {self.channels_khz[-1]} kHz"


class Studied:
    """A task's result, and a plain class for the same reason.

    It travels compressed, and is unpacked only when asked for: by then the workers have given back their memory.
    """

    def __init__(self, channels_khz: list[int], tables: Mapping[str, pl.DataFrame | bytes]) -> None:
        self.channels_khz, self._tables = channels_khz, dict(tables)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        packed = {
            name: each if isinstance(each, bytes) else each.write_ipc(None, compression="lz4").getvalue()
            for name, each in self._tables.items()
        }
        return Studied, (self.channels_khz, packed)

    def take_tables(self) -> Frames:
        """Once only, since Prefect holds on to a result for as long as its flow runs."""
        tables, self._tables = self._tables, {}
        return {name: pl.read_ipc(each) if isinstance(each, bytes) else each for name, each in tables.items()}


class _Kept(NamedTuple):
    """A job, and its studiers that are not in use, by the channel that each last began at."""

    job: Job
    idle: dict[int, Studier]


_kept: dict[str, _Kept] = {}
_keeping = threading.Lock()


def forget(job_id: str) -> None:
    """Give back the memory that this process holds for a job."""
    _kept.pop(job_id, None)


def study_channels(batch: Batch) -> Studied | None:
    """Every study of one batch's channels; None if the job did not come with it, and is not known here."""
    if batch.code != code_digest():
        raise InputError("a worker has another version of daytimer than this command")
    first_khz = batch.channels_khz[0]
    with _keeping:
        if batch.job_id not in _kept:
            if batch.job is None:
                return None
            # A cluster outlives a command that is killed, so only the latest job is kept.
            _kept.clear()
            _kept[batch.job_id] = _Kept(
                pickle.loads(batch.job) if isinstance(batch.job, bytes) else batch.job, {}
            )
        job, idle = _kept[batch.job_id]
        # Any studier gives the same tables, and the nearest has the least to work out.
        studier = idle.pop(min(idle, key=lambda khz: abs(khz - first_khz))) if idle else job.studier()
    tables = studier(batch.channels_khz, batch.threads)
    with _keeping:
        idle[first_khz] = studier
    return Studied(batch.channels_khz, tables)
