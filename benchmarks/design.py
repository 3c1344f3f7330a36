"""Compares the array search's speed with `what_if`, and the time to design every daytimer with a national run."""

import resource
import tempfile
from pathlib import Path

import numpy as np

import daytimer
from am_engine import Brief
from am_engine.studies.design.search import SearchEffort
from am_study import Run
from am_study.one_station.design import designer_for
from am_study.one_station.workbench import workbench
from benchmarks.harness import peak_memory_gb, show, source_argument, timed, timed_command

_CANDIDATES, _WHAT_IFS = 20_000, 20
_SAMPLED = 40
_LONG_SEARCH = SearchEffort(starts=12, scanned=8192, members=40, generations=60)


def _compare_with_what_if(run: Run) -> None:
    bench = workbench(run)
    scenario = run.scenario("alt_1")
    problem = designer_for(run, bench, run.station("WUMY"), scenario, Brief()).problem(0, scenario)
    low, high = problem.ranges.T
    candidates = np.random.default_rng(0).uniform(low, high, (_CANDIDATES, len(low)))
    search_s, _ = timed(lambda: problem.scores(candidates, problem.coarse), repeats=3)

    def by_what_if() -> None:
        for field, position in zip(
            *(array[:_WHAT_IFS, 1] for array in problem.arrays(candidates)), strict=True
        ):
            angles_deg = np.degrees([np.angle(field), abs(position), np.angle(position)])
            towers = daytimer.Tower(90), daytimer.Tower(90, 0, 0, 0, abs(field), *angles_deg)
            daytimer.what_if("WUMY", run.data_dir, antenna=daytimer.Antenna(towers, 300), scenarios=scenario)

    what_if_s, _ = timed(by_what_if, repeats=2)
    show("candidates evaluated per second", _CANDIDATES / search_s, "")
    show(
        "  time per candidate, `what_if` / the search",
        what_if_s / _WHAT_IFS / (search_s / _CANDIDATES),
        "times",
    )


def _compare_with_longer_search(run: Run) -> None:
    bench = workbench(run)
    scenario = run.scenario("alt_1")
    query = "SELECT facility_id FROM night_designs WHERE scenario = 'alt_1' AND tower_count > 1 ORDER BY 1"
    chosen = np.random.default_rng(0).choice(run.frame(query)["facility_id"], _SAMPLED, False)
    shares = []
    for facility_id in chosen:
        designer = designer_for(run, bench, run.station(int(facility_id)), scenario, Brief())
        usual, longer = (
            designer.designs(scenario, effort=effort)[0].designed.people for effort in (None, _LONG_SEARCH)
        )
        shares.append(usual / max(longer, 1) if usual < longer else 1.0)
    show(f"of {_SAMPLED} daytimers, within 5% of a longer search", sum(s >= 0.95 for s in shares), "")
    show("  lowest fraction of the longer search's audience", min(shares), "")


def main() -> None:
    source = source_argument(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        run_s = timed_command("run", "--source", source, "--data-dir", scratch)
        design_s = timed_command("design", "--daytimers", "--data-dir", scratch)
        show("designing an array for every daytimer", design_s, "s")
        show("  relative to a national run", design_s / run_s, "times")
        show("  peak memory of either", peak_memory_gb(resource.RUSAGE_CHILDREN), "GB")
        with Run(Path(scratch)) as run:
            _compare_with_what_if(run)
            _compare_with_longer_search(run)


if __name__ == "__main__":
    main()
