"""The array search beside `what_if`, and every daytimer's design beside a national run."""

import resource
import tempfile
from pathlib import Path

import numpy as np

import daytimer
from am_engine import Brief
from am_engine.studies.design.search import Effort
from am_study import Run
from am_study.one_station.design import designer_for
from am_study.one_station.workbench import workbench
from benchmarks.harness import peak_memory_gb, show, source_argument, timed, timed_command

_CANDIDATES, _WHAT_IFS = 20_000, 20
_SAMPLED, _LONG = 40, Effort(starts=12, scanned=8192, members=40, generations=60)


def _candidates_beside_what_if(run: Run) -> None:
    bench, scenario = workbench(run), run.scenario("alt_1")
    problem = designer_for(run, bench, run.station("WUMY"), scenario, Brief()).problem(0, scenario)
    low, high = problem.ranges.T
    candidates = np.random.default_rng(0).uniform(low, high, (_CANDIDATES, len(low)))
    ours_s, _ = timed(lambda: problem.scores(candidates, problem.coarse), repeats=3)

    def by_what_if() -> None:
        for field, place in zip(*(each[:_WHAT_IFS, 1] for each in problem.arrays(candidates)), strict=True):
            angles_deg = np.degrees([np.angle(field), abs(place), np.angle(place)])
            towers = daytimer.Tower(90), daytimer.Tower(90, 0, 0, 0, abs(field), *angles_deg)
            daytimer.what_if("WUMY", run.data_dir, antenna=daytimer.Antenna(towers, 300), scenarios=scenario)

    theirs_s, _ = timed(by_what_if, repeats=2)
    show("candidates judged a second", _CANDIDATES / ours_s, "")
    show("  a `what_if` on each, over that", theirs_s / _WHAT_IFS / (ours_s / _CANDIDATES), "times")


def _beside_a_longer_search(run: Run) -> None:
    bench, scenario = workbench(run), run.scenario("alt_1")
    query = "SELECT facility_id FROM night_designs WHERE scenario = 'alt_1' AND tower_count > 1 ORDER BY 1"
    chosen = np.random.default_rng(0).choice(run.frame(query)["facility_id"], _SAMPLED, False)
    shares = []
    for facility_id in chosen:
        designer = designer_for(run, bench, run.station(int(facility_id)), scenario, Brief())
        usual, longer = (designer.designs(scenario, effort=each)[0].designed.people for each in (None, _LONG))
        shares.append(usual / max(longer, 1) if usual < longer else 1.0)
    show(f"of {_SAMPLED} daytimers, within 5% of a longer search", sum(s >= 0.95 for s in shares), "")
    show("  the least share of its people", min(shares), "")


def main() -> None:
    source = source_argument(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        run_s = timed_command("run", "--source", source, "--data-dir", scratch)
        design_s = timed_command("design", "--daytimers", "--data-dir", scratch)
        show("every daytimer's design", design_s, "s")
        show("  over a national run", design_s / run_s, "times")
        show("  peak memory of either", peak_memory_gb(resource.RUSAGE_CHILDREN), "GB")
        with Run(Path(scratch)) as run:
            _candidates_beside_what_if(run)
            _beside_a_longer_search(run)


if __name__ == "__main__":
    main()
