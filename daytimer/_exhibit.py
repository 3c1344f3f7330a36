"""Writing exhibits."""

from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from pathlib import Path

from am_engine import Scenario
from daytimer._design import Design, design_to_show
from daytimer._query import connect
from exhibits.docket.view import Scope
from exhibits.make import Cover, docket_exhibit, station_exhibit
from exhibits.text.paragraphs import reworded
from flows.steps.console import working
from ingest.files import InputError, files_in

_MOST_WORDING_LINES = 20_000


def _in_own_words(path: Path | str | None) -> AbstractContextManager[None]:
    if not path:
        return nullcontext()
    if Path(path).is_dir() or Path(path).suffix.lower() in (
        ".docx",
        ".doc",
        ".rtf",
        ".odt",
        ".pdf",
        ".xlsx",
        ".zip",
    ):
        raise InputError(f"{path}: the wording must be one file of plain text; save it as .txt")
    lines = [line for _, line in islice(files_in(Path(path))[0].lines(), _MOST_WORDING_LINES + 1)]
    if len(lines) > _MOST_WORDING_LINES:
        raise InputError(f"{path}: over the limit of {_MOST_WORDING_LINES:,} lines")
    return reworded(str(path), "".join(lines))


def exhibit(
    subject: str | int,
    data_dir: Path | str | None = None,
    *,
    out: Path | str = "filings",
    label: str = "Exhibit 1",
    filer: str | None = None,
    state: str | None = None,
    frequency_khz: int | None = None,
    licensee: str | None = None,
    design: Design | Path | str | None = None,
    scenario: Scenario | Path | str | None = None,
    wording: Path | str | None = None,
) -> list[Path]:
    """Write an exhibit as PDF, DOCX and XLSX, with its figures and contours.

    Parameters
    ----------
    subject : str or int
        A call sign or a facility id; or "docket", for all stations.
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    out : path
        The folder to write into. Files of the same names are replaced.
    label : str
        What it is called in the filing.
    filer : str, optional
        Who it is prepared for.
    state : str, optional
        Of the docket, only this state, by its postal code.
    frequency_khz : int, optional
        Of the docket, only this channel.
    licensee : str, optional
        Of the docket, only licensees whose name contains this.
    design : Design, path or "best", optional
        A night array to include in a station's exhibit: a design, an antenna table, or the best two towers.
    scenario : Scenario, name or path, optional
        The rules that such a table or "best" is judged by; `alt_1` by default.
    wording : path, optional
        A file of paragraphs to stand in for the built-in ones of the same names, which `daytimer wording` prints.

    Returns
    -------
    list of Path
        The files written, the PDF first.

    Raises
    ------
    WarehouseError
        If there is no warehouse, the station is unknown or was not studied, the run studied no proposal, or a
        paragraph of `wording` cannot be written.
    InputError
        If a state, channel or licensee is given with one station.
    """
    is_docket, cover = (
        str(subject).lower() == "docket",
        Cover(label, filer, Path(wording).name if wording else None),
    )
    if not is_docket and (state or frequency_khz or licensee):
        raise InputError(f'state, frequency_khz and licensee go with "docket", not with {subject}')
    if (is_docket and design) or (scenario and not design):
        raise InputError("a design goes with one station, and a scenario with a design")
    with _in_own_words(wording), working("Writing the exhibit"), connect(data_dir) as connection:
        shown = design_to_show(subject, data_dir, design, scenario) if design else None
        if is_docket:
            return docket_exhibit(
                connection, Path(out), Scope(state and state.upper(), frequency_khz, licensee), cover
            )
        return station_exhibit(
            connection,
            str(subject),
            Path(out),
            cover,
            shown,
            Path(design).name if isinstance(design, Path | str) else "FILE",
        )
