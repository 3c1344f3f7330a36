"""`daytimer wording`."""

from pathlib import Path
from typing import Annotated

import typer

from am_study.output.replace_files import replace_files
from exhibits.text.paragraphs import filings_wording


def wording(
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save them in this file.")] = None,
) -> None:
    """Print the paragraphs of the exhibits. Keep and edit any, and give the file to `exhibit --wording`."""
    if out is None:
        print(filings_wording())
    else:
        print(*replace_files(out.parent, {out.name: filings_wording().encode()}, "the wording"))
