"""The task that studies one batch of channels in a worker, on this machine or on a Dask cluster."""

import gc
import pickle
from typing import Any

import flows.prefect_defaults  # noqa: F401

import polars as pl
from prefect import task
from prefect.cache_policies import NO_CACHE

from am_engine.studies.all_studies import concat_tables
from am_study.errors import WorkerError
from am_study.pipeline.fingerprint import code_digest
from am_study.pipeline.study.job import Job
from data_contracts.frames import Frames


class Batch:
    """A pickled job, and the channels to study. It is a plain class because Prefect and Dask unpack dataclasses."""

    def __init__(self, job: bytes, channels_khz: list[int]) -> None:
        self.job = job
        self.channels_khz = channels_khz
        self.code = code_digest()

    @property
    def name(self) -> str:
        return f"{self.channels_khz[0]} to {self.channels_khz[-1]} kHz"


class BatchResult:
    """A batch's tables. They stay compressed until the workers have ended and freed their memory."""

    def __init__(self) -> None:
        self._parts: list[dict[str, bytes]] = []

    def add(self, tables: Frames) -> None:
        self._parts.append(
            {name: frame.write_ipc(None, compression="zstd").getvalue() for name, frame in tables.items()}
        )

    def take_tables(self) -> Frames:
        """Return the tables once, and drop them here, since Prefect keeps a result for as long as its flow runs."""
        parts, self._parts = self._parts, []
        return concat_tables([{name: pl.read_ipc(packed) for name, packed in part.items()} for part in parts])


def study_channels(batch: Batch) -> BatchResult:
    if batch.code != code_digest():
        raise WorkerError("a worker is running a different version of daytimer from this command")
    job: Job = pickle.loads(batch.job)
    result = BatchResult()
    for _, tables in job.study(batch.channels_khz, threads=1):
        result.add(tables)
    # A band and its channels refer to each other, and the next batch needs their memory.
    gc.collect()
    return result


def batch_task(batch: Batch) -> Any:
    """Return the Prefect task for a batch, named after its channels."""
    return task(cache_policy=NO_CACHE, persist_result=False, task_run_name=batch.name)(study_channels)
