"""`daytimer refresh --check`, against a server on 127.0.0.1 with every other source disabled."""

import pytest
import typer

import daytimer as api
from am_study.operation import source_check
from daytimer.cli.commands.operation import check_sources
from ingest.download.probe import SAMPLE_BYTES
from ingest.download.server import fcc_today
from tests.constructed import am_query_text, cdbs_tables, national_fm_query_text, zipped
from tests.constructed_pages import served_pages

ONE_CHANNEL = "/amq?freq=660&fre2=660&list=4"
PAGE = "/page/59026"


@pytest.fixture
def check(fcc, licenses, tmp_path, capsys):
    """Serves every kind of source, and returns the command's exit status, its report and the results."""
    wmic_first = sorted(licenses, key=lambda row: row["call_sign"] != "WMIC")
    fcc.files |= served_pages(licenses) | {
        ONE_CHANNEL: am_query_text(wmic_first).encode(),
        "/fmq": national_fm_query_text().encode(),
        "/cdbs/am_ant_sys.zip": zipped(cdbs_tables(licenses)),
        f"/lms/{fcc_today():%m-%d-%Y}/facility.zip": zipped({"facility.dat": "invented"}),
    }
    fcc.write_settings(
        tmp_path,
        am_query="/amq?freq=530&fre2=1700&list=4",
        station_pages="/page/{facility_id}",
        fm_query="/fmq",
        cdbs="/cdbs/{table}.zip",
        lms="/lms/{date}/{table}.zip",
    )

    def run():
        with pytest.raises(typer.Exit) as ended:
            check_sources(tmp_path, [])
        return ended.value.exit_code, " ".join(capsys.readouterr().out.split())

    return run


def test_each_source_gets_one_small_request_and_nothing_is_saved(check, fcc, tmp_path):
    assert len(fcc.files["/fmq"]) > 10 * SAMPLE_BYTES
    status, report = check()
    assert (status, report.startswith("Every source works.")) == (0, True)
    assert "the page of WMIC (facility 59026) was understood" in report
    assert len(fcc.requests) == 5
    assert all("Range" in headers for _, headers in fcc.requests)
    assert [path.name for path in tmp_path.iterdir()] == ["daytimer.toml"]


def test_each_failure_has_its_own_advice(check, fcc, tmp_path):
    fcc.faults["/fmq"] = [(403, {})]
    fcc.faults["/cdbs/am_ant_sys.zip"] = [b"<html>Please log in</html>"]
    fcc.faults[PAGE] = [b"<html><body>A new layout</body></html>"]
    del fcc.files[f"/lms/{fcc_today():%m-%d-%Y}/facility.zip"]
    status, report = check()
    sections = dict(zip(("lms", "cdbs", "fm_query", "pages"), report.split(" FAILED: ")[1:], strict=True))
    assert status == 3
    assert "Set the new one as `lms`" in sections["lms"]
    assert "did not send a zip" in sections["cdbs"]
    assert "manual" in sections["fm_query"]
    assert "was not understood" in sections["pages"]
    assert "A new layout" in (tmp_path / "not-understood.txt").read_text("utf-8")


def test_a_page_is_tried_even_if_no_list_arrives_in_time(check, fcc, tmp_path, monkeypatch):
    monkeypatch.setattr(source_check, "_STEP_LIMIT_S", 1)
    fcc.write_settings(tmp_path, am_query="/amq", station_pages="/page/{facility_id}")
    fcc.files |= served_pages(api.read_inputs()["operations"].to_dicts())
    fcc.faults["/amq"] = ["drips its body"]
    status, report = check()
    assert status == 1
    assert "am_query FAILED: no answer within 1 s" in report
    assert "station_pages works" in report
    assert not fcc.drip_ran_out


def test_a_real_station_page_and_the_census_tables_are_understood(fcc, shared, tmp_path):
    fcc.files |= {
        "/amq": (shared / "national" / "am_query_us_2026-01.txt").read_bytes(),
        "/fmq": (shared / "formats" / "fm_query_florida_2016.txt").read_bytes(),
        "/census": (shared / "national" / "CenPop2020_Mean_BG.txt").read_bytes(),
        "/counties": (shared / "national" / "CenPop2020_Mean_CO.txt").read_bytes(),
        "/m3": (shared / "embeddable" / "m3.seq").read_bytes(),
    }
    fcc.write_settings(
        tmp_path, am_query="/amq", fm_query="/fmq", census="/census", counties="/counties", m3="/m3"
    )
    assert [(each.source, each.advice) for each in api.check_sources(tmp_path) if not each.works] == []

    kopb = [line for line in fcc.files["/amq"].splitlines(keepends=True) if line.startswith(b"|KOPB ")]
    fcc.files["/amq"] = b"".join(kopb)
    fcc.files["/page/841"] = (shared / "formats" / "am_query_station_page_KOPB_2016.html").read_bytes()
    fcc.write_settings(tmp_path, am_query="/amq", station_pages="/page/{facility_id}")
    assert "the page of KOPB (facility 841) was understood" in api.check_sources(tmp_path)[-1].finding
