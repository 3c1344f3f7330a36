"""Writing exhibits."""

from collections.abc import Iterable
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path

from am_engine import Brief, Scenario
from am_study import InputError, Run, Selection, Station
from am_study.console import spinner
from am_study.costs import UnitCosts
from am_study.filer_files import read_wording
from am_study.one_station.design import Design
from am_study.operation.retention import keep_snapshot_for
from am_study.run.stored import ScenarioChoice
from daytimer._arguments import data_folder, one_or_many
from exhibits.cover import Cover
from exhibits.make import design_exhibit, docket_exhibit, group_exhibit, station_exhibit
from exhibits.text.paragraphs import use_wording


def _design(
    run: Run, station: Station, design: Design | Path | str, scenario: ScenarioChoice | None, hold_drift: bool
) -> Design:
    if isinstance(design, Design):
        return design
    if design == "best":
        return run.design(station, Brief(hold_drift=hold_drift), scenario)
    return run.appraise(station, Path(design), scenario, hold_drift)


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
    case: Path | str | None = None,
) -> list[Path]:
    """Write an exhibit as PDF, DOCX and XLSX, with its figures and contours.

    Parameters
    ----------
    subject : str, int or several, optional
        A call sign or facility ID gives that station's exhibit, and several give one exhibit for the group. "docket"
        gives the answers to the notice's questions. If it is omitted, `state`, `frequency_khz` and `licensee`
        select a group.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    out : path
        The folder to write into. An earlier exhibit is replaced only if it is unedited and for the same filer.
    label : str, optional
        The exhibit's name in the filing. The default is the statement's label, or else "Exhibit 1".
    filer : str, optional
        The party that the exhibit is prepared for. The default is the statement's filer.
    state : str, optional
        Only this state, by its name or postal code.
    frequency_khz : int, optional
        Only this channel.
    licensee : str, optional
        Only licensees whose name contains this, ignoring letter case and punctuation.
    design : Design, path or "best", optional
        A night array to include in a station's exhibit: a design, an antenna table, or the best two towers.
    scenario : Scenario, name or path, optional
        The proposal that the exhibit is about. The others are compared in one table. The default is `alt_1` with
        `design`, and otherwise the alternative that affects the stations most.
    wording : path, optional
        A file of paragraphs that replace the built-in ones of the same names. `daytimer wording` prints those.
    statement : path, optional
        A TOML file that names the filer and the engineer, chooses the sections, and adds the filer's own paragraphs.
    hold_drift : bool
        Require the design to meet every limit within the operating tolerances of §73.62(a).
    costs : path, optional
        Your table of unit costs. It prices the design or, with "docket", the daytimers' stored designs.
    case : name or path, optional
        The assumptions to use instead of the run's primary case. The stations' channels are recalculated, which takes
        some seconds for each. It cannot be used for a state or the docket.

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
        If the arguments conflict, the PDF's fonts lack a character, or your wording, statement or costs
        cannot be used.
    """
    subjects = [str(name) for name in one_or_many(subject, single=str | int)]
    selection = Selection.typed(state, frequency_khz, licensee)
    is_docket = [name.lower() for name in subjects] == ["docket"]
    is_one_station = len(subjects) == 1 and not is_docket

    if not is_docket and bool(subjects) == bool(selection.words):
        raise InputError(
            'name the stations or "docket", or select a group with state, frequency_khz or licensee'
        )
    if design and not is_one_station:
        raise InputError("a design can be included only in one station's exhibit")
    if hold_drift and not design:
        raise InputError("hold_drift (--hold-drift) applies only to a design")
    if scenario and is_docket:
        raise InputError("the docket's exhibit covers every scenario, so you cannot choose one")
    if case and (is_docket or selection.state):
        raise InputError(
            "the totals for a state or the docket need every channel. To use another case, run "
            "`daytimer run --case NAME` first"
        )
    if costs and not (design or is_docket):
        raise InputError("costs apply only to a design, or to the docket's exhibit")

    cover = Cover.read(label, filer, wording, statement)
    units = UnitCosts.read(costs) if costs else None
    own_wording = use_wording(str(wording), read_wording(Path(wording))) if wording else nullcontext()
    with own_wording, spinner("Writing the exhibit"), ExitStack() as stack:
        run = published = stack.enter_context(Run(data_folder(data_dir)))
        stations = [] if is_docket else [run.studied_station(name) for name in subjects]
        if stations:
            selection = Selection(facility_ids=tuple(dict.fromkeys(each.facility_id for each in stations)))
        if case and run.case(case) != run.case():
            from am_study.pipeline.other_case import in_other_case  # The whole pipeline is slow to load.

            run = stack.enter_context(in_other_case(run, run.case(case), selection))
            cover = replace(cover, case=Path(case).name)
        if is_docket:
            paths = docket_exhibit(run, Path(out), selection, cover, units)
        elif not is_one_station:
            proposal = scenario.name if isinstance(scenario, Scenario) else scenario
            paths = group_exhibit(run, Path(out), selection, cover, str(proposal) if proposal else None)
        elif design:
            array = _design(run, stations[0], design, scenario, hold_drift)
            file_name = Path(design).name if isinstance(design, Path | str) else "FILE"
            paths = design_exhibit(run, stations[0], Path(out), cover, array, file_name, units)
        else:
            paths = station_exhibit(run, stations[0], Path(out), cover, scenario)
        keep_snapshot_for(published, paths[0])
    return paths
