"""Arguments that the functions of the API read alike."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

DATA_DIR_VARIABLE = "DAYTIMER_DATA"
DEFAULT_DATA_DIR = Path("data")


def data_folder(data_dir: Path | str | None) -> Path:
    return Path(data_dir or os.environ.get(DATA_DIR_VARIABLE) or DEFAULT_DATA_DIR)


def one_or_many(given: Any, single: Any = str | os.PathLike) -> tuple[Any, ...]:
    """A lone value is a list of one, and a lone name is not a list of letters."""
    if given is None:
        return ()
    return (given,) if isinstance(given, single) or not isinstance(given, Iterable) else tuple(given)
