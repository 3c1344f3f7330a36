"""Writing exhibits."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from am_engine import Scenario
from am_study.console import working
from am_study.one_station.audiences import count_once
from am_study.one_station.what_if import own_checklist
from daytimer._arguments import data_folder, one_or_many
from daytimer._costs import unit_costs_in
from daytimer._design import Design, design_given, shown_design
from daytimer._own_words import cover_of, in_own_words
from daytimer._query import connect
from exhibits.docket.view import Scope
from exhibits.make import docket_exhibit, group_exhibit, station_exhibit, studied_station
from ingest.files import InputError
from ingest.gazetteer import state_code


def _postal_code(state: str | None) -> str | None:
    try:
        return None if state is None else state_code(state, "US", "the state")
    except ValueError as error:
        raise InputError(str(error)) from None


def exhibit(
    subject: str | int | Iterable[str | int] | None = None,
    data_dir: Path | str | None = None,
    *,
    out: Path | str = "filings",
    label: str | None = None,
    filer: str | None = None,
    state: str | None = None,
    frequency_khz: int | None = None,
    licensee: str | None = None,
    design: Design | Path | str | None = None,
    scenario: Scenario | Path | str | None = None,
    wording: Path | str | None = None,
    statement: Path | str | None = None,
    hold_drift: bool = False,
    costs: Path | str | None = None,
) -> list[Path]:
    """Write an exhibit as PDF, DOCX and XLSX, with its figures and contours.

    Parameters
    ----------
    subject : str, int or several, optional
        A call sign or a facility id; several, for one document of them all; or "docket", for the notice's questions.
        With none, one document of the stations that `state`, `frequency_khz` and `licensee` choose.
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    out : path
        The folder to write into. An earlier exhibit is replaced only if it is unedited and for the same filer.
    label : str, optional
        What it is called in the filing. The default is the statement's label, or else "Exhibit 1".
    filer : str, optional
        Who it is prepared for. The default is the statement's filer.
    state : str, optional
        Only this state, by its name or postal code.
    frequency_khz : int, optional
        Only this channel.
    licensee : str, optional
        Only licensees whose name contains this, whatever its case and punctuation.
    design : Design, path or "best", optional
        A night array to include in a station's exhibit: a design, an antenna table, or the best two towers.
    scenario : Scenario, name or path, optional
        The rules that such a table or "best" is judged by; `alt_1` by default. Without a design, the proposal that the
        checklist or the table of stations is for; by default the one that changes most.
    wording : path, optional
        A file of paragraphs to stand in for the built-in ones of the same names, which `daytimer wording` prints.
    statement : path, optional
        A TOML file that names the filer and the engineer, chooses the sections, and adds the filer's own paragraphs.
    hold_drift : bool
        The design must keep every protection under the drift of §73.62(a).
    costs : path, optional
        Your table of unit costs, to price the design by; or with "docket", the daytimers' stored designs.

    Returns
    -------
    list of Path
        The files written, the PDF first.

    Raises
    ------
    WarehouseError
        If there is no warehouse, the station is unknown or was not studied, the run studied no proposal, or a
        paragraph of `wording` cannot be written, or the statement names a section that the exhibit lacks. Also if
        the PDF's fonts lack a character, or a file in `out` may not be replaced.
    InputError
        If the choices do not go together, or a file of yours cannot be read.
    """
    named = [str(each) for each in one_or_many(() if subject is None else subject, single=str | int)]
    is_docket, scope = (
        [each.lower() for each in named] == ["docket"],
        Scope(_postal_code(state), frequency_khz, licensee),
    )
    is_one = len(named) == 1 and not is_docket
    if not is_docket and bool(named) == bool(scope.words):
        raise InputError('give stations, or else a state, frequency_khz or licensee, alone or with "docket"')
    if (design and not is_one) or (scenario and is_docket) or (hold_drift and not design):
        raise InputError(
            "a design goes with one station, hold_drift with a design, and no scenario with the docket"
        )
    if costs and not (design or is_docket):
        raise InputError("costs go with a design, or with the docket")
    cover, units = cover_of(label, filer, wording, statement), unit_costs_in(costs) if costs else None
    folder, out = data_folder(data_dir), Path(out)
    with in_own_words(wording), working("Writing the exhibit"), connect(data_dir) as connection:
        if is_docket:
            return docket_exhibit(connection, out, scope, cover, units, partial(count_once, folder))
        ids = dict.fromkeys(studied_station(connection, each)["facility_id"] for each in named)
        if not is_one:
            proposal = scenario.name if isinstance(scenario, Scenario) else scenario and str(scenario)
            scope = Scope(facility_ids=tuple(ids)) if ids else scope
            return group_exhibit(connection, out, scope, cover, partial(count_once, folder), proposal or None)
        if not design:
            return station_exhibit(
                connection, named[0], out, cover, checklist=own_checklist(named[0], folder, scenario)
            )
        shown = shown_design(design_given(named[0], data_dir, design, scenario, hold_drift), data_dir, units)
        file = Path(design).name if isinstance(design, Path | str) else "FILE"
        return station_exhibit(connection, named[0], out, cover, shown, file)
