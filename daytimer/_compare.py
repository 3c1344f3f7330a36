"""Comparing the Commission's options."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from am_study import Run, Selection
from am_study.compare.records import COLUMNS, comparison_rows
from am_study.compare.request import CompareRequest
from daytimer._arguments import data_folder, one_or_many
from exhibits.decision.chart_file import write_chart


def compare(
    stations: str | int | Iterable[str | int] | None = None,
    data_dir: Path | str | None = None,
    *,
    state: str | None = None,
    frequency_khz: int | None = None,
    licensee: str | None = None,
    period: str | None = None,
    day_option: str | None = None,
    all_options: bool = False,
    case: str | None = None,
    chart: Path | str | None = None,
) -> pl.DataFrame:
    """Compare the options of each period, for the nation or for a filer, as `daytimer compare` does.

    On the built-in sample, it gives only the daytimers' night power.

    Parameters
    ----------
    stations : str, int or several, optional
        Call signs or facility IDs. If they are omitted, `state`, `frequency_khz` and `licensee` select the stations.
        With none of those, the comparison is for the nation.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    state : str, optional
        Only this state, by its name or postal code.
    frequency_khz : int, optional
        Only this channel.
    licensee : str, optional
        Only licensees whose name contains this, ignoring letter case and punctuation.
    period : str, optional
        `night`, `day` or `critical_hours`. The default is all three.
    day_option : str, optional
        The daytime option that critical hours follow: `current`, `class_a_change`, `table_change` or `both_changes`,
        which is the default.
    all_options : bool
        Also rank the 2015 proposal and the commenters' proposals, and compare critical hours under each daytime option.
    case : str, optional
        The name of one of the run's cases, for the nighttime figures. The default is the primary case.
    chart : path, optional
        A `.png` or `.svg` file to draw the chart in. An earlier chart is replaced only if it is unedited.

    Returns
    -------
    polars.DataFrame
        One row for each `period`, `option` and `yardstick`, with `option_title`, `case_name` and, in critical hours,
        `day_option`. `value` is null if it was not counted, and `value_today` is the figure under today's rules.
        `leads` is true for the proposals that no other beats, and null if the row is not ranked. A leader has
        `lead_over_next` and, if there are several cases, `leads_in_every_case`. For a filer, `is_best` is true for
        the options that no other beats on any measure that it has at stake, whether or not the stations modeled
        as a single tower are counted.

    Raises
    ------
    WarehouseError
        If there is no warehouse, no studied station matches, or the chart's file may not be replaced.
    InputError
        If the arguments conflict, the period, daytime option or case is unknown, or the sample cannot answer.
    """
    names = [str(name) for name in one_or_many(stations, single=str | int)]
    selection = Selection.typed(state, frequency_khz, licensee)
    with Run(data_folder(data_dir)) as run:
        contests = run.compare(CompareRequest(names, selection, period, day_option, all_options, case))
        if chart:
            write_chart(run, contests, Path(chart))
        return pl.DataFrame(comparison_rows(contests), schema=COLUMNS)
