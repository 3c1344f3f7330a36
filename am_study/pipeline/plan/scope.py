"""What a run studies: the channels, scenarios, cases and sweeps that it is asked for, and those that it keeps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, Case, Scenario, ScenarioError, cases_with, load_case, load_scenario
from am_engine.rules.case import BASE, BUILT_IN_CASES, MOST_CASES, led_by
from am_engine.rules.scenario import CURRENT, built_in_names, titled
from am_engine.rules.toml_file import name_from_file
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.request import RunRequest, case_names_in, distinct_scenarios
from am_study.run.stored_rules import Sweep
from data_contracts.frames import Frames
from ingest.files import InputError


@dataclass(frozen=True)
class Scope:
    """`words` holds the file or name that the request gave for a scenario, by the scenario's name."""

    frequencies_khz: tuple[int, ...]  # empty for every channel
    scenarios: list[Scenario]
    cases: tuple[Case, ...]  # the leading one first
    sweeps: list[Sweep]
    listenable_mv_m: float | None
    words: dict[str, str]


def in_order(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """The default scenarios in their usual order, and then the others by name."""
    place = {name: number for number, name in enumerate(DEFAULT_SCENARIOS)}
    return sorted(scenarios, key=lambda each: (place.get(each.name, len(place)), each.name))


def scenarios_worth_keeping(last: LastRun) -> list[Scenario]:
    """All of them, except the sample's default scenarios, which any run can make again in seconds."""
    return [
        scenario
        for scenario in last.scenarios
        if not (last.is_only_the_sample and scenario.name in DEFAULT_SCENARIOS)
    ]


def own_cases(cases: Sequence[Case]) -> list[Case]:
    return [case for case in cases if case.name not in BUILT_IN_CASES]


def _asked_scenarios(names_or_files: Sequence[str], last: LastRun | None) -> dict[str, Scenario]:
    """Each scenario by the word that gave it. The last run's own scenarios can be given by name."""
    stored = {scenario.name: scenario for scenario in last.scenarios} if last else {}
    return {
        word: titled(stored[word] if word in stored and not Path(word).is_file() else load_scenario(word))
        for word in (CURRENT, *names_or_files)
    }


def _cases(names_or_files: Sequence[str], kept: Sequence[Case], last: LastRun | None) -> tuple[Case, ...]:
    """The built-in cases, those of the files, and the kept ones. The first that is given by name leads."""
    names = case_names_in(names_or_files)
    stored = {case.name: case for case in own_cases(last.cases)} if last else {}
    cases = {case.name: case for case in kept} | {name: stored[name] for name in names if name in stored}
    cases |= {case.name: case for case in cases_with([each for each in names_or_files if each not in names])}
    for name in set(names) - cases.keys():
        load_case(name)  # raises the error for an unknown case
    if len(cases) > MOST_CASES:
        raise ScenarioError(
            f"with the last run's cases there would be {len(cases)}, and the limit is {MOST_CASES}. "
            "Add --replace to drop the last run's."
        )
    own = sorted(own_cases(list(cases.values())), key=lambda case: case.name)
    return led_by(names[0] if names else BASE, [*(cases[name] for name in BUILT_IN_CASES), *own])


def _with_last_options(request: RunRequest, last: LastRun) -> RunRequest:
    """The request, with the last run's value for each option that it leaves out."""
    leading = () if case_names_in(request.cases) else (last.cases[0].name,)
    return replace(
        request,
        frequencies_khz=request.frequencies_khz or last.info.options.frequencies_khz,
        scenarios=request.scenarios or tuple(scenario.name for scenario in last.scenarios),
        cases=(*leading, *request.cases),
        listenable_mv_m=request.listenable_mv_m or last.info.options.listenable_mv_m,
    )


def scope_of(request: RunRequest, last: LastRun | None, is_refresh: bool = False) -> Scope:
    """What to study. docs/reference/runs.md states the rules.

    A run that names no data changes only what its options name. A run on new data starts from the defaults, and
    keeps the last run's scenarios, cases and sweeps unless it is told to replace them.
    """
    has_new_data = bool(is_refresh or request.sources or request.snapshot)
    has_options = bool(
        request.frequencies_khz or request.scenarios or request.cases or request.listenable_mv_m
    )
    starts_over = request.replace and (has_new_data or not has_options)
    kept_scenarios, kept_cases, sweeps = list[Scenario](), list[Case](), list[Sweep]()
    if last and not starts_over:
        # A scheduled refresh cannot know what was added since its command was written.
        if is_refresh or not request.scenarios:
            kept_scenarios = scenarios_worth_keeping(last)
            sweeps = [sweep for sweep in last.sweeps if sweep.case]
        if is_refresh or not request.cases or not request.replace:
            kept_cases = own_cases(last.cases)
        if not has_new_data:
            request = _with_last_options(request, last)

    asked = _asked_scenarios(request.scenarios or DEFAULT_SCENARIOS, last)
    words = {scenario.name: word for word, scenario in asked.items()}
    kept = [(scenario.name, scenario) for scenario in kept_scenarios if scenario.name not in words]
    scenarios = in_order(distinct_scenarios([*kept, *asked.items()]))
    for sweep in sweeps:
        if taken := words.keys() & {scenario.name for scenario in sweep.scenarios}:
            raise ScenarioError(
                f"{words[min(taken)]}: the sweep {sweep.name} already has a scenario {min(taken)}; set another `name`"
            )
    return Scope(
        tuple(sorted(set(request.frequencies_khz))),
        scenarios,
        _cases(request.cases, kept_cases, last),
        sweeps,
        request.listenable_mv_m,
        words,
    )


def word_for(name: str, words: Sequence[str]) -> str:
    """For a stored command: the file among `words` that a scenario or case is named after, or else its name."""
    files = (word for word in words if word != name and name_from_file(Path(word)) == name)
    return next(files, name)


def scenario_words(
    scenarios: Sequence[Scenario], given: dict[str, str], earlier: Sequence[str]
) -> tuple[str, ...]:
    """The values of --scenario that give these scenarios. `earlier` holds those of the last run's command."""
    names = [scenario.name for scenario in in_order(scenarios)]
    if names == list(DEFAULT_SCENARIOS):
        return ()
    words = []
    for name in names:
        if given.get(name, name) != name:
            words.append(Path(given[name]).name)
        elif name != CURRENT:
            words.append(name if name in built_in_names() else word_for(name, earlier))
    return tuple(words) or (CURRENT,)


def channels_to_study(inputs: Frames, asked_khz: Sequence[int]) -> list[int]:
    """The frequencies asked for, or else every one that has a US station, in kHz."""
    present = set(inputs["operations"].filter(country="US")["frequency_khz"])
    if absent := sorted(set(asked_khz) - present):
        raise InputError(f"--frequency {absent[0]}: the sources have no US station on {absent[0]} kHz")
    return sorted(set(asked_khz) or present)
