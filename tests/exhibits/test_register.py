"""A rule's and a scenario's words are declared once, and reach the exhibits by way of the warehouse."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import daytimer as api
from am_engine import ScenarioError
from am_engine.rules.register import register_rows
from am_study import Selection
from data_contracts.catalogue import TABLES
from data_contracts.views import VIEWS
from exhibits.closing import add_method
from exhibits.docket.view import Docket
from exhibits.render.document import Paragraph
from exhibits.text.run_words import RunWords
from tests.exhibits.reading import new_document
from tests.release.test_old_data import Release
from warehouse.store import WarehouseError, open_warehouse, rows

INVENTED_RULE = """    invented = _day(
        "§73.0", "an invented rule", "an invented rule holds at {{ day.third_adjacent_mv_m }} ({{ citation }})."
    )
    narba_note = _day("""


def method_of(db):
    document = new_document(db)
    add_method(document, db, "")
    return " ".join(block.text for block in document.blocks if isinstance(block, Paragraph))


def assert_every_rule_is_listed(db):
    used = {
        row["rule"]
        for table in (*TABLES, *VIEWS)
        for column in {"rule", "binding_rule"} & set(table.column_names)
        if table.name != "rules"
        for row in rows(db, f"SELECT DISTINCT {column} AS rule FROM {table.name}")
    }
    assert {"class_a_single_signal", "overlap_caused", "no_period"} <= used
    assert used <= {row["rule"] for row in rows(db, "FROM rules")}


def test_every_rule_that_a_table_names_is_in_rules(sample_db):
    assert_every_rule_is_listed(sample_db)
    assert rows(sample_db, "SELECT citation, label FROM rules WHERE rule = 'class_c_provision'") == [
        {"citation": "§73.37(c)", "label": "Class C provision, §73.37(c)"}
    ]


def test_every_entry_has_its_words():
    for row in register_rows():
        assert all(row[column] for column in ("citation", "label", "method")), row["rule"]
        # The caveat on the Region 2 method goes by this name. The limits for the Bahamas come from the CFR itself.
        is_by_region_2 = (
            row["topic"] == "treaty" and row["rule"] != "treaty" and "§73.25" not in row["citation"]
        )
        assert row["rule"].startswith("foreign") == is_by_region_2


@pytest.mark.parametrize(
    ("version", "label", "treaty"),
    [
        ("0.1.0", "foreign RSS (estimate)", "estimated with the domestic formula"),
        ("0.2.0", "foreign RSS, by treaty", "by the method of the Region 2 agreement"),
    ],
)
def test_an_earlier_warehouse_has_the_words_of_its_own_release(tmp_path, version, label, treaty):
    with open_warehouse(Release(version).unpacked("warehouse", tmp_path)) as db:
        assert_every_rule_is_listed(db)
        words, method = RunWords.of(db), method_of(db)
        assert not rows(db, "FROM scenarios WHERE title IS NULL")
    assert words.label("foreign_rss") == label
    assert words.titles(words.scenarios) == "Today's rules, 2015 proposal, Alternative 1, Alternative 2"
    assert (treaty in method, "the same interferers on both sides" in method) == (True, False)


@pytest.mark.parametrize("template", ["{{ run.__class__.__mro__ }}", "{{ day.absent }}", "{% if %}"])
def test_a_method_that_cannot_be_rendered_is_refused_by_name(sample_dir, tmp_path, template):
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as db:
        db.execute("UPDATE rules SET method = ? WHERE rule = 'allotment'", [template])
    with open_warehouse(tmp_path) as db, pytest.raises(WarehouseError, match="the method of allotment"):
        method_of(db)


def test_a_docket_narrows_any_table_that_has_stations(sample_db):
    docket = Docket(sample_db, Selection(frequency_khz=830))
    for table in ("twilight_power", "night_limits", "operations"):
        assert docket.rows(f"SELECT DISTINCT frequency_khz FROM {table}") == [{"frequency_khz": 830}]


def test_two_scenarios_may_not_share_a_title(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.toml").write_text('title = "Ours"\n', encoding="utf-8")
    with pytest.raises(ScenarioError, match=r"b\.toml: another scenario already has the title 'Ours'"):
        api.run(data_dir=tmp_path, scenarios=[tmp_path / "a.toml", tmp_path / "b.toml"])


@pytest.mark.slow
@pytest.mark.slow
def test_a_rule_and_a_scenario_each_added_in_one_file_are_published(prefect_url, tmp_path):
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
import daytimer
daytimer.run(data_dir={str(tmp_path)!r}, frequencies_khz=[660])
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    with open_warehouse(tmp_path) as db:
        assert RunWords.of(db).label("invented") == "an invented rule"
        assert RunWords.of(db).scenarios == ["current", "invented", "fnprm_2015", "alt_1", "alt_2"]
        assert "Under the 2030 idea, an invented rule holds at 10 (§73.0)." in method_of(db)
