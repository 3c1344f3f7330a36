"""Tests that other tools can read the export."""

import json
import shutil
import subprocess
import sys

import duckdb
import frictionless
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
import shapely

import daytimer as api
from tests.constructed import saved
from tests.invented import HEADER


@pytest.fixture(scope="module", params=["parquet", "csv"])
def exported(request, sample_dir, tmp_path_factory):
    return api.export(sample_dir, out=tmp_path_factory.mktemp("export"), format=request.param)


@pytest.mark.slow
def test_it_passes_the_frictionless_validator(exported):
    # Its Parquet reader takes a millisecond a row.
    report = frictionless.validate(
        exported, limit_rows=150 if (exported.parent / "runs.parquet").exists() else None
    )
    assert report.flatten(["taskNumber", "message"])[:5] == []
    assert len(report.tasks) == len(list(exported.parent.glob("[a-z]*"))) - 1


def test_every_table_and_view_reads_the_same_in_three_tools(exported, sample_db):
    resources = json.loads(exported.read_text(encoding="utf-8"))["resources"]
    names = "SELECT replace(schema || '.' || name, 'main.', '') FROM (SHOW ALL TABLES)"
    assert {(resource["name"],) for resource in resources} == set(sample_db.execute(names).fetchall())
    for resource in resources:
        path = exported.parent / resource["path"]
        form = resource["format"]
        stored = sample_db.sql(f"FROM {resource['name']}")
        options = {"infer_schema_length": None} if form == "csv" else {}
        frames = getattr(pd, f"read_{form}")(path), getattr(pl, f"read_{form}")(path, **options)
        in_duckdb = duckdb.connect().sql(f"FROM read_{form}('{path}')")
        for frame in (*frames, in_duckdb):
            assert (list(frame.columns), frame.shape) == (stored.columns, stored.shape)
        if "permitted_w" in stored.columns:
            assert frames[1]["permitted_w"].to_list() == stored.select("permitted_w").pl()[:, 0].to_list()


def test_the_descriptor_has_units_keys_sources_and_credits(exported):
    package = json.loads(exported.read_text(encoding="utf-8"))
    schema = next(
        resource["schema"] for resource in package["resources"] if resource["name"] == "night_power"
    )
    assert {field["name"]: field.get("unit") for field in schema["fields"]}["permitted_w"] == "W"
    assert schema["primaryKey"] == ["facility_id", "scenario"]
    assert [key["reference"]["resource"] for key in schema["foreignKeys"]] == ["stations", "scenarios"]
    assert all(len(source["sha256"]) == 64 for source in package["sources"]) and package["sources"]
    assert "GeoNames" in " ".join(package["credits"])
    assert "not fit for filing" in package["description"]


def test_it_states_a_license_and_the_datas_own_date(exported):
    package = json.loads(exported.read_text(encoding="utf-8"))
    assert package["licenses"][0]["name"] == "CC-BY-4.0"
    assert [(source["title"], source["date"]) for source in package["sources"]] == [
        ("sample_stations.csv", "2026")
    ]
    assert "Left out" not in package["description"]


@pytest.mark.parametrize(
    ("arguments", "setting", "stated"),
    [
        ((), "ODbL-1.0", {"name": "ODbL-1.0", "title": "ODbL-1.0"}),
        (
            ("--licence", "All rights reserved"),
            "ODbL-1.0",
            {"name": "All-rights-reserved", "title": "All rights reserved"},
        ),
        (("--license", "https://example.org/terms"), "", {"path": "https://example.org/terms"}),
    ],
)
def test_the_publisher_sets_another_license(daytimer, sample_dir, tmp_path, arguments, setting, stated):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    (tmp_path / "daytimer.toml").write_text(f'[site]\nlicence = "{setting}"\n', encoding="utf-8")
    assert daytimer("export", "--out", tmp_path / "out", "--data-dir", tmp_path, *arguments).status == 0
    assert json.loads((tmp_path / "out" / "datapackage.json").read_bytes())["licenses"] == [stated]


def test_cells_too_long_for_excel_are_counted(daytimer, sample_dir, tmp_path):
    result = daytimer("export", "--format", "csv", "--out", tmp_path, "--data-dir", sample_dir)
    lengths = pl.read_csv(tmp_path / "outlines.csv")["geometry"].str.len_chars()
    warning = f"{(lengths > 32_767).sum()} in the geometry of outlines.csv"
    assert warning in result.err
    assert warning in (tmp_path / "datapackage.json").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs ulimit")
@pytest.mark.parametrize("command", ["export", "site", "exhibit WUMY"])
def test_a_full_disk_prints_one_line_and_keeps_the_previous_files(daytimer, sample_dir, tmp_path, command):
    arguments = [*command.split(), "--out", tmp_path, "--data-dir", sample_dir]
    assert daytimer(*arguments).status == 0
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    limited = ["sh", "-c", 'ulimit -f 100; exec "$@"', "sh", sys.executable, "-m", "daytimer", *arguments]
    result = subprocess.run(limited, capture_output=True, text=True, check=False)
    (line,) = (line for line in result.stderr.splitlines() if not line.endswith("..."))
    assert (result.returncode, str(tmp_path) in line, line.endswith("File too large")) == (1, True, True)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_contours_are_geoparquet(daytimer, sample_dir, tmp_path):
    assert daytimer("export", "--out", tmp_path, "--data-dir", sample_dir).status == 0
    table = pq.read_table(tmp_path / "contours.parquet")
    assert pq.read_metadata(tmp_path / "m3_regions.parquet").num_rows == 0
    for name in ("contours", "outlines", "m3_regions"):
        geo = json.loads(pq.read_metadata(tmp_path / f"{name}.parquet").metadata[b"geo"])
        assert (geo["primary_column"], geo["columns"]["geometry"]["encoding"]) == ("geometry", "WKB")
    (kfar, *_) = (
        row for row in table.to_pylist() if (row["call_sign"], row["kind"]) == ("KFAR", "night_protected")
    )
    assert shapely.from_wkb(kfar["geometry"]).contains(shapely.Point(-147.5, 64.8))


@pytest.mark.slow
def test_csv_holds_no_formula_and_parquet_keeps_the_text(prefect_url, tmp_path):
    lines = f"{HEADER}\n1,WAAA,660,US,GA,=1+1,D,1,,,,33,-84\n"
    api.run(saved(tmp_path / "in", {"invented.csv": lines}), tmp_path, scenarios="current")
    for form, city in (("csv", "'=1+1"), ("parquet", "=1+1")):
        folder = api.export(tmp_path, out=tmp_path / form, format=form, with_own_tables=True).parent
        assert getattr(pl, f"read_{form}")(folder / f"stations.{form}")["city"].to_list() == [city]
