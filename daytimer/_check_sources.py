"""Trying the public sources before a refresh."""

from collections.abc import Iterable
from pathlib import Path

from am_study.operation import source_check
from am_study.operation.source_check import SourceCheck
from am_study.pipeline.download.scope import RefreshScope
from am_study.settings import load_settings
from daytimer._arguments import data_folder, one_or_many


def check_sources(data_dir: Path | str | None = None, *, only: Iterable[str] | str = ()) -> list[SourceCheck]:
    """Make one small request to each enabled source, as `daytimer refresh --check` does. It takes under a minute.

    Parameters
    ----------
    data_dir : path, optional
        The folder whose `daytimer.toml` has the addresses. The default is `DAYTIMER_DATA`, or else `data`.
    only : names, optional
        Check only these sources, which must include a station list such as `am_query`.

    Returns
    -------
    list of SourceCheck
        One for each source, with `works`, a `finding` and `advice`.
    """
    folder = data_folder(data_dir)
    return source_check.check_sources(
        RefreshScope(one_or_many(only)).applied_to(load_settings(folder)), folder
    )
