"""`daytimer wording`."""

from pathlib import Path
from typing import Annotated

import typer

from am_study.output.replace_files import replace_files
from exhibits.text.paragraphs import filing_templates


def wording(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the paragraphs in this file.")
    ] = None,
) -> None:
    """Print the exhibits' paragraphs. To reword any, save and edit them, and give the file to `exhibit --wording`."""
    if out is None:
        print(filing_templates())
    else:
        print(*replace_files(out.parent, {out.name: filing_templates().encode()}, "the wording"))
