"""What `daytimer run` and `daytimer sweep` print, compared with the warehouse."""

import re
import shutil

import duckdb
import pytest

from am_study import Run
from daytimer.cli.reports.run import headline, sweep_summary
from exhibits.figures.sweep_plot import plot_sweep
from tests.exhibits.reading import clean_cell, figures_in, in_order


def figures(printed, label):
    line = next(line for line in printed.splitlines() if line.strip().startswith(label))
    return figures_in(" ".join(re.split(r"\s{2,}", line.strip())[1:]))


def test_the_national_report_fits_a_screen_and_quotes_the_warehouse(national_run):
    printed = headline(national_run, 80)
    assert len(printed.splitlines()) <= 24
    assert max(map(len, printed.splitlines())) <= 80
    options = national_run.rows("""FROM answers.options WHERE is_primary_case AND option LIKE 'alt___with_rollback'
        ORDER BY option""")
    for label, column, tolerance in (
        ("Daytimers that gain power", "daytimers_gaining", 0),
        ("to 50 W or more", "daytimers_to_50_w", 0),
        ("that cannot run even 1 W today", "daytimers_from_under_1_w", 0),
        ("People who gain primary service", "people_gaining", 0.05),
        ("People who lose primary service", "people_losing", 0.05),
        ("Skywave listeners lost, known antennas", "known_antennas_skywave_lost", 0.05),
    ):
        assert figures(printed, label) == pytest.approx([row[column] for row in options], rel=tolerance)
    for row in national_run.rows("FROM answers.daytimers WHERE call_sign IN ('WUMY', 'WMIC')"):
        assert figures(printed, row["call_sign"]) == pytest.approx(
            [row["alt_1_w"], row["alt_2_w"]], rel=0.005
        )
    assert in_order(
        clean_cell(printed),
        f"{options[0]['daytimers_gaining']} of the 493 daytime-only AM stations",
        "WUMY, Memphis (",
        "WMIC, Sandusky, modeled as a single tower",
        "Both alternatives include the 2015 change to the RSS method.",
        "becomes a net loss if no foreign station counts as an interferer",
    )


def test_a_partial_run_says_so_first_and_claims_no_reversal(small_dir):
    with Run(small_dir) as run:
        printed = headline(run, 80)
    assert printed.startswith("Only some US stations were studied")
    assert "No assumption that we tested reverses that result." in clean_cell(printed)
    assert len(printed.splitlines()) <= 24


def test_a_sweep_lists_only_the_best_trade_offs(sample_dir, tmp_path):
    """The sweep and its counts of people are invented."""
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
        connection.execute("UPDATE scenarios SET sweep = 'grid', is_swept = true WHERE scenario <> 'current'")
        for scenario, gaining, losing in (
            ("alt_1", 1_234_000, 500),
            ("alt_2", 2_500_000, 71_800),
            ("fnprm_2015", 9, 600),
        ):
            connection.execute(
                "UPDATE net_service SET gain_any_primary = ?, lose_any_primary = ? WHERE scenario = ?",
                [gaining, losing, scenario],
            )
    with Run(tmp_path) as run:
        printed = sweep_summary(run, "grid")
        plots = plot_sweep(run, "grid", tmp_path / "plots")
    assert "3 combinations of settings at night. For 2 of them" in clean_cell(printed)
    assert figures(printed, "alt_1")[1:3] == [1_200_000, 500]
    assert figures(printed, "alt_2")[1:3] == [2_500_000, 72_000]
    assert "fnprm_2015" not in printed
    assert [path.name for path in plots] == ["sweep-grid.png", "sweep-grid.svg"]
