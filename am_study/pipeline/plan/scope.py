"""Determines the channels, scenarios, cases and sweeps of a run, from its request and from the last run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, Case, Scenario, ScenarioError, cases_with, load_case, load_scenario
from am_engine.rules.case import BASE, BUILT_IN_CASES, MAX_CASES, with_primary_first
from am_engine.rules.scenario import CURRENT, built_in_names, titled
from am_engine.rules.toml_file import name_from_file
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.request import RunRequest, case_names_in, distinct_scenarios
from am_study.run.stored_rules import Sweep
from data_contracts.frames import Frames
from ingest.files import InputError


@dataclass(frozen=True)
class RunScope:
    """What a run studies.

    `scenario_arguments` maps each requested scenario's name to the file or name that specified it.
    """

    frequencies_khz: tuple[int, ...]  # empty for every channel
    scenarios: list[Scenario]
    cases: tuple[Case, ...]  # the primary case first
    sweeps: list[Sweep]
    listenable_mv_m: float | None
    scenario_arguments: dict[str, str]


def sort_scenarios(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """Sort scenarios: the default ones in their usual order, and then the others by name."""
    positions = {name: number for number, name in enumerate(DEFAULT_SCENARIOS)}
    return sorted(
        scenarios, key=lambda scenario: (positions.get(scenario.name, len(positions)), scenario.name)
    )


def scenarios_worth_keeping(last: LastRun) -> list[Scenario]:
    """Return the last run's scenarios, except the sample's default ones, which take only seconds to recalculate."""
    return [
        scenario
        for scenario in last.scenarios
        if not (last.is_only_the_sample and scenario.name in DEFAULT_SCENARIOS)
    ]


def own_cases(cases: Sequence[Case]) -> list[Case]:
    return [case for case in cases if case.name not in BUILT_IN_CASES]


def _requested_scenarios(names_or_files: Sequence[str], last: LastRun | None) -> dict[str, Scenario]:
    """Load each scenario, keyed by the argument that specified it.

    The last run's scenarios can be specified by name.
    """
    stored = {scenario.name: scenario for scenario in last.scenarios} if last else {}
    return {
        argument: titled(
            stored[argument]
            if argument in stored and not Path(argument).is_file()
            else load_scenario(argument)
        )
        for argument in (CURRENT, *names_or_files)
    }


def _cases(names_or_files: Sequence[str], kept: Sequence[Case], last: LastRun | None) -> tuple[Case, ...]:
    """Return the built-in cases, those in the files, and the kept ones. The first one specified by name is primary."""
    names = case_names_in(names_or_files)
    stored = {case.name: case for case in own_cases(last.cases)} if last else {}
    cases = {case.name: case for case in kept} | {name: stored[name] for name in names if name in stored}
    cases |= {
        case.name: case
        for case in cases_with([argument for argument in names_or_files if argument not in names])
    }
    for name in set(names) - cases.keys():
        load_case(name)  # raises the error for an unknown case
    if len(cases) > MAX_CASES:
        raise ScenarioError(
            f"with the last run's cases there would be {len(cases)}, and the limit is {MAX_CASES}. "
            "Add --replace to drop the last run's cases."
        )
    user_cases = sorted(own_cases(list(cases.values())), key=lambda case: case.name)
    return with_primary_first(
        names[0] if names else BASE, [*(cases[name] for name in BUILT_IN_CASES), *user_cases]
    )


def _with_last_options(request: RunRequest, last: LastRun) -> RunRequest:
    """Return the request, with the last run's value for each option that it leaves out."""
    primary = () if case_names_in(request.cases) else (last.cases[0].name,)
    return replace(
        request,
        frequencies_khz=request.frequencies_khz or last.info.options.frequencies_khz,
        scenarios=request.scenarios or tuple(scenario.name for scenario in last.scenarios),
        cases=(*primary, *request.cases),
        listenable_mv_m=request.listenable_mv_m or last.info.options.listenable_mv_m,
    )


def resolve_scope(request: RunRequest, last: LastRun | None, is_refresh: bool = False) -> RunScope:
    """Determine what to study, following the rules in docs/reference/runs.md.

    A run that specifies no data changes only what its options specify. A run on new data starts from the defaults,
    and keeps the last run's scenarios, cases and sweeps unless `replace` is set.
    """
    has_new_data = bool(is_refresh or request.sources or request.snapshot)
    has_options = bool(
        request.frequencies_khz or request.scenarios or request.cases or request.listenable_mv_m
    )
    starts_over = request.replace and (has_new_data or not has_options)
    kept_scenarios: list[Scenario] = []
    kept_cases: list[Case] = []
    sweeps: list[Sweep] = []
    if last and not starts_over:
        # A scheduled refresh cannot know what was added since its command was written.
        if is_refresh or not request.scenarios:
            kept_scenarios = scenarios_worth_keeping(last)
            sweeps = [sweep for sweep in last.sweeps if sweep.case]
        if is_refresh or not request.cases or not request.replace:
            kept_cases = own_cases(last.cases)
        if not has_new_data:
            request = _with_last_options(request, last)

    requested = _requested_scenarios(request.scenarios or DEFAULT_SCENARIOS, last)
    arguments = {scenario.name: argument for argument, scenario in requested.items()}
    kept = [(scenario.name, scenario) for scenario in kept_scenarios if scenario.name not in arguments]
    scenarios = sort_scenarios(distinct_scenarios([*kept, *requested.items()]))
    for sweep in sweeps:
        if duplicates := arguments.keys() & {scenario.name for scenario in sweep.scenarios}:
            raise ScenarioError(
                f"{arguments[min(duplicates)]}: the sweep {sweep.name} already has a scenario {min(duplicates)}; "
                "choose another `name`"
            )
    return RunScope(
        tuple(sorted(set(request.frequencies_khz))),
        scenarios,
        _cases(request.cases, kept_cases, last),
        sweeps,
        request.listenable_mv_m,
        arguments,
    )


def argument_for(name: str, arguments: Sequence[str]) -> str:
    """Return the file in `arguments` that a scenario or case is named after, or else its name, for a stored command."""
    files = (
        argument for argument in arguments if argument != name and name_from_file(Path(argument)) == name
    )
    return next(files, name)


def scenario_option_values(
    scenarios: Sequence[Scenario], requested: dict[str, str], earlier: Sequence[str]
) -> tuple[str, ...]:
    """Return the --scenario values that specify these scenarios.

    `earlier` has the values from the last run's command.
    """
    names = [scenario.name for scenario in sort_scenarios(scenarios)]
    if names == list(DEFAULT_SCENARIOS):
        return ()
    arguments = []
    for name in names:
        if requested.get(name, name) != name:
            arguments.append(Path(requested[name]).name)
        elif name != CURRENT:
            arguments.append(name if name in built_in_names() else argument_for(name, earlier))
    return tuple(arguments) or (CURRENT,)


def channels_to_study(inputs: Frames, requested_khz: Sequence[int]) -> list[int]:
    """Return the requested frequencies in kHz, or every frequency that has a US station if none were requested."""
    present = set(inputs["operations"].filter(country="US")["frequency_khz"])
    if absent := sorted(set(requested_khz) - present):
        raise InputError(f"--frequency {absent[0]}: the sources have no US station on {absent[0]} kHz")
    return sorted(set(requested_khz) or present)
