"""Former call signs, from a constructed copy of the FCC's table. Every old call sign here is invented."""

import shutil

import duckdb
import pytest

import daytimer
from am_study import Run, WarehouseError
from am_study.inputs.loading import validate_and_reconcile
from am_study.run.open_data import apply_terms
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import cdbs_tables, saved

HISTORY = """01/02/1990|WQQA|1|1|59026|01/02/1990|^|
03/04/2001|WMIC|2|2|59026|03/04/2001|^|
|NEW|3|1|4678||^|
05/06/1995|WQQB-AM|4|2|4678||^|
05/06/1995|KQQC-TV|5|1|99999999||^|
"""


def loaded(licenses, folder, history):
    saved(folder, cdbs_tables(licenses) | {"call_sign_history.dat": history})
    return validate_and_reconcile(read_all(find_sources([folder])))


def test_only_the_am_stations_earlier_call_signs_are_kept(licenses, tmp_path):
    inputs, warnings = loaded(licenses, tmp_path, HISTORY)
    assert sorted(inputs["fcc_call_signs"].rows()) == [(4678, "WQQB"), (59026, "WQQA")]
    assert not any("call_sign_history" in warning for warning in warnings)


@pytest.mark.parametrize("history", [HISTORY.replace("|W", "|x|W"), "1|2|3|4\n" * 20, HISTORY[:-20], ""])
def test_a_table_that_cannot_be_read_does_not_stop_a_run(licenses, tmp_path, history):
    inputs, warnings = loaded(licenses, tmp_path, history)
    assert (inputs["fcc_call_signs"].height, inputs["stations"].is_empty()) == (0, False)
    assert any("call_sign_history" in warning and "continuing without" in warning for warning in warnings)


@pytest.fixture
def renamed(sample_dir, tmp_path):
    with duckdb.connect(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)) as connection:
        connection.execute(
            """INSERT INTO fcc_call_signs VALUES (59026, 'WQQA'), (59026, 'WQQB'), (4678, 'WQQB'), (4678, 'WUMY');
            INSERT INTO failed_runs VALUES ('2026-01-01', 'refresh', 'failed', 'an invented private path')"""
        )
    with Run(tmp_path) as run:
        yield run


def test_a_former_call_sign_finds_its_station(renamed, capsys):
    found = {name: renamed.station(name).call_sign for name in ("wqqa", "WQQA-AM", "WLFJ", "WUMY")}
    assert found == {"wqqa": "WMIC", "WQQA-AM": "WMIC", "WLFJ": "WESC", "WUMY": "WUMY"}
    assert "WLFJ is a former call sign of WESC" in capsys.readouterr().err
    with pytest.raises(WarehouseError, match=r"2 stations used to be called WQQB.*WESC.*WMIC"):
        renamed.station("WQQB")
    with pytest.raises(WarehouseError, match="none is known to have had that call sign") as refused:
        renamed.station("WMIK")
    assert "WMIC" not in str(refused.value)


def test_the_cause_of_a_failure_is_never_published(renamed):
    assert daytimer.sql("SELECT error_message FROM failed_runs", renamed.data_dir).item()
    apply_terms(renamed, with_own_tables=True)
    assert renamed.rows("SELECT outcome, error_message FROM failed_runs") == [
        {"outcome": "failed", "error_message": None}
    ]
