"""Interprets the arguments that several API functions share."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

DATA_DIR_VARIABLE = "DAYTIMER_DATA"
DEFAULT_DATA_DIR = Path("data")


def data_folder(data_dir: Path | str | None) -> Path:
    return Path(data_dir or os.environ.get(DATA_DIR_VARIABLE) or DEFAULT_DATA_DIR)


def one_or_many(argument: Any, single: Any = str | os.PathLike) -> tuple[Any, ...]:
    """Return an argument as a tuple. An instance of `single` is one value, even if it is iterable like a string."""
    if argument is None:
        return ()
    if isinstance(argument, single) or not isinstance(argument, Iterable):
        return (argument,)
    return tuple(argument)
