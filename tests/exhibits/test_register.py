"""A rule's and a scenario's words are declared once, and reach the exhibits by way of the warehouse."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from am_engine import ScenarioError
from am_engine.rules.register import register_rows
from am_study import Run, Selection, WarehouseError
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from data_contracts.catalog import TABLES
from data_contracts.views import VIEWS
from exhibits.closing import add_method
from exhibits.render.document import Paragraph
from exhibits.text.run_words import RunWords
from tests.exhibits.reading import new_document

INVENTED_RULE = """    invented = _day(
        "§73.0", "an invented rule", "an invented rule holds at {{ day.third_adjacent_mv_m }} ({{ citation }})."
    )
    narba_note = _day("""


def method_of(run):
    document = new_document(run)
    add_method(document, run, "")
    return " ".join(block.text for block in document.blocks if isinstance(block, Paragraph))


def test_every_rule_that_a_table_names_is_in_rules(sample_run):
    used = {
        row["rule"]
        for table in (*TABLES, *VIEWS)
        for column in {"rule", "binding_rule"} & set(table.column_names)
        if table.name != "rules"
        for row in sample_run.rows(
            f"SELECT DISTINCT {column} AS rule FROM {table.name} WHERE {column} IS NOT NULL"
        )
    }
    assert {"class_a_single_signal", "overlap_caused", "no_period"} <= used
    assert used <= {row["rule"] for row in sample_run.rows("FROM rules")}
    assert sample_run.rows("SELECT citation, label FROM rules WHERE rule = 'class_c_provision'") == [
        {"citation": "§73.37(c)", "label": "Class C provision, §73.37(c)"}
    ]


def test_every_rule_has_a_citation_a_label_and_a_method():
    for row in register_rows():
        assert all(row[column] for column in ("citation", "label", "method")), row["rule"]
        # The caveat on the Region 2 method goes by this name. The limits for the Bahamas come from the CFR itself.
        is_by_region_2 = (
            row["topic"] == "treaty" and row["rule"] != "treaty" and "§73.25" not in row["citation"]
        )
        assert row["rule"].startswith("foreign") == is_by_region_2


@pytest.mark.parametrize("template", ["{{ run.__class__.__mro__ }}", "{{ day.absent }}", "{% if %}"])
def test_a_method_that_cannot_be_rendered_is_refused_by_name(sample_dir, tmp_path, template):
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
        connection.execute("UPDATE rules SET method = ? WHERE rule = 'allotment'", [template])
    with Run(tmp_path) as run, pytest.raises(WarehouseError, match="the method of allotment"):
        method_of(run)


def test_a_selection_narrows_any_table_that_has_stations(sample_run):
    answers = sample_run.answers(Selection(frequency_khz=830))
    for table in ("twilight_power", "night_limits", "operations"):
        assert answers.rows(f"SELECT DISTINCT frequency_khz FROM {table}") == [{"frequency_khz": 830}]


def test_two_scenarios_may_not_share_a_title(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.toml").write_text('title = "Ours"\n', encoding="utf-8")
    with pytest.raises(ScenarioError, match=r"b\.toml: another scenario already has the title 'Ours'"):
        build_run(RunRequest(tmp_path, scenarios=(str(tmp_path / "a.toml"), str(tmp_path / "b.toml"))))


@pytest.mark.slow
def test_a_rule_and_a_scenario_each_added_in_one_file_are_published(tmp_path):
    """The rules' folder is copied and added to, and a run is made by a process that imports that copy."""
    rules = shutil.copytree(Path(__file__).parents[2] / "am_engine" / "rules", tmp_path / "rules")
    register = (rules / "register.py").read_text(encoding="utf-8")
    (rules / "register.py").write_text(
        register.replace("    narba_note = _day(", INVENTED_RULE), encoding="utf-8"
    )
    (rules / "scenarios" / "invented.toml").write_text(
        'title = "2030 idea"\nposition = 1.5\n[day]\nthird_adjacent_mv_m = 10\n', encoding="utf-8"
    )
    script = f"""
import sys, types
sys.modules["am_engine.rules"] = types.ModuleType("am_engine.rules")
sys.modules["am_engine.rules"].__path__ = [{str(rules)!r}]
from pathlib import Path
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
build_run(RunRequest(Path({str(tmp_path)!r}), frequencies_khz=(660,)))
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    with Run(tmp_path) as run:
        assert RunWords(run).label("invented") == "an invented rule"
        assert RunWords(run).scenarios == ["current", "invented", "fnprm_2015", "alt_1", "alt_2"]
        assert "Under the 2030 idea, an invented rule holds at 10 (§73.0)." in method_of(run)
