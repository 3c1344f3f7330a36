"""The stored Great Expectations results, and their Data Docs."""

import re

import polars as pl
import pytest

import daytimer as api
from am_study.operation.validation import FAILURE_FOLDER, data_docs_on_failure
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from data_contracts.catalog import TABLES
from data_contracts.expectations import require_all
from data_contracts.inputs import STATIONS
from tests.am_study.helpers import query
from tests.constructed import am_query_text


def test_every_row_of_every_checked_table_is_counted(sample_dir):
    checked = query(
        sample_dir, "SELECT DISTINCT table_name, rows_checked FROM validation_results WHERE stage = 'final'"
    )
    assert (
        {"stations", "night_limits", "option_totals"}
        <= set(checked["table_name"])
        <= {t.name for t in TABLES}
    )
    for name, rows_checked in checked.rows():
        assert query(sample_dir, f"SELECT count(*) FROM {name}").item() == rows_checked


@pytest.mark.slow
def test_rows_that_were_left_out_are_stored_and_shown(daytimer, licenses, tmp_path):
    # Two invented powers are over the limit.
    too_strong = [
        row | {"power_w": 500_000} if row["call_sign"] in ("WESC", "WMIC") else row for row in licenses
    ]
    (tmp_path / "list.txt").write_text(am_query_text(too_strong))
    build_run(RunRequest(tmp_path, (tmp_path / "list.txt",), scenarios=("alt_1",)))
    (failed,) = query(tmp_path, "FROM validation_results WHERE rows_failed > 0").to_dicts()
    assert (failed["stage"], failed["table_name"], failed["rows_failed"]) == ("as_read", "license_records", 2)

    ended = daytimer("validation", "--data-dir", tmp_path)
    assert re.search(r"license_records +2 .*over the 50 kW limit", ended.out)
    pages = {page: page.read_text("utf-8") for page in (tmp_path / "data-docs").rglob("*.html")}
    (page,) = (text for path, text in pages.items() if "license_records_as_read" in path.parts)
    assert "over the 50 kW limit" in page
    assert "2 unexpected values found" in page
    assert not any("amazonaws" in text or "dataContextId" in text for text in pages.values())


def test_a_failure_leaves_the_docs_of_the_checks_made_so_far(tmp_path):
    stations = api.read_inputs()["stations"].with_columns(latitude=pl.lit(100.0))
    with pytest.raises(api.ContractError), data_docs_on_failure(tmp_path):
        require_all([(STATIONS, stations)])
    (page,) = (tmp_path / FAILURE_FOLDER / "validations").rglob("*.html")
    assert f"{stations.height} unexpected values found" in page.read_text("utf-8")
