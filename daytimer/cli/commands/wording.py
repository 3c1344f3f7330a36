"""`daytimer wording`."""

from pathlib import Path
from typing import Annotated

import typer

from am_study.output.replace_files import replace_files
from exhibits.text.paragraphs import filings_wording


def wording(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the paragraphs in this file.")
    ] = None,
) -> None:
    """Print the exhibits' paragraphs. To reword any, save and edit them, and give the file to `exhibit --wording`."""
    if out is None:
        print(filings_wording())
    else:
        print(*replace_files(out.parent, {out.name: filings_wording().encode()}, "the wording"))
