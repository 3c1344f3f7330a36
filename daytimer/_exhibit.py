"""Writing exhibits."""

from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from am_engine import Brief, Scenario
from am_study import InputError, Run, Selection, Station
from am_study.console import working
from am_study.costs import UnitCosts
from am_study.filer_files import read_wording
from am_study.one_station.design import Design
from am_study.run.stored import ScenarioChoice
from daytimer._arguments import data_folder, one_or_many
from exhibits.cover import Cover
from exhibits.make import design_exhibit, docket_exhibit, group_exhibit, station_exhibit
from exhibits.text.paragraphs import reworded


def _design(
    run: Run, station: Station, given: Design | Path | str, scenario: ScenarioChoice | None, hold_drift: bool
) -> Design:
    if isinstance(given, Design):
        return given
    if given == "best":
        return run.design(station, Brief(hold_drift=hold_drift), scenario)
    return run.appraise(station, Path(given), scenario, hold_drift)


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
        If there is no warehouse, the station is unknown or was not studied, the run studied no proposal, or a file in
        `out` may not be replaced.
    InputError
        If the choices do not go together, the PDF's fonts lack a character, or your wording, statement or costs
        cannot be used.
    """
    named = [str(each) for each in one_or_many(() if subject is None else subject, single=str | int)]
    is_docket, scope = (
        [each.lower() for each in named] == ["docket"],
        Selection.typed(state, frequency_khz, licensee),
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
    cover, units = Cover.read(label, filer, wording, statement), UnitCosts.read(costs) if costs else None
    own_wording = reworded(str(wording), read_wording(Path(wording))) if wording else nullcontext()
    with own_wording, working("Writing the exhibit"), Run(data_folder(data_dir)) as run:
        if is_docket:
            return docket_exhibit(run, Path(out), scope, cover, units)
        stations = [run.studied_station(each) for each in named]
        if not is_one:
            ids = tuple(dict.fromkeys(station.facility_id for station in stations))
            proposal = scenario.name if isinstance(scenario, Scenario) else scenario and str(scenario)
            return group_exhibit(
                run, Path(out), Selection(facility_ids=ids) if ids else scope, cover, proposal or None
            )
        if not design:
            return station_exhibit(run, stations[0], Path(out), cover, scenario)
        found = _design(run, stations[0], design, scenario, hold_drift)
        file = Path(design).name if isinstance(design, Path | str) else "FILE"
        return design_exhibit(run, stations[0], Path(out), cover, found, file, units)
