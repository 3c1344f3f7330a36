"""The export, as other people's tools read it."""

import json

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


def test_every_table_and_view_reads_alike_in_three_tools(exported, sample_db):
    resources = json.loads(exported.read_text(encoding="utf-8"))["resources"]
    assert {(each["name"],) for each in resources} == set(sample_db.execute("SHOW TABLES").fetchall())
    for each in resources:
        path, form, stored = exported.parent / each["path"], each["format"], sample_db.table(each["name"])
        options = {"infer_schema_length": None} if form == "csv" else {}
        frames = getattr(pd, f"read_{form}")(path), getattr(pl, f"read_{form}")(path, **options)
        in_duckdb = duckdb.connect().sql(f"FROM read_{form}('{path}')")
        for frame in (*frames, in_duckdb):
            assert (list(frame.columns), frame.shape) == (stored.columns, stored.shape)
        if "permitted_w" in stored.columns:
            assert frames[1]["permitted_w"].to_list() == stored.select("permitted_w").pl()[:, 0].to_list()


def test_the_descriptor_has_units_keys_sources_and_credits(exported):
    package = json.loads(exported.read_text(encoding="utf-8"))
    schema = next(each["schema"] for each in package["resources"] if each["name"] == "night_power")
    assert {field["name"]: field.get("unit") for field in schema["fields"]}["permitted_w"] == "W"
    assert schema["primaryKey"] == ["facility_id", "scenario"]
    assert [key["reference"]["resource"] for key in schema["foreignKeys"]] == ["stations", "scenarios"]
    assert all(len(source["sha256"]) == 64 for source in package["sources"]) and package["sources"]
    assert "GeoNames" in " ".join(package["credits"])
    assert "not fit for filing" in package["description"]


def test_contours_are_geoparquet(daytimer, sample_dir, tmp_path):
    assert daytimer("export", "--out", tmp_path, "--data-dir", sample_dir).status == 0
    table = pq.read_table(tmp_path / "contours.parquet")
    geo = json.loads(pq.read_metadata(tmp_path / "contours.parquet").metadata[b"geo"])
    assert (geo["primary_column"], geo["columns"]["geometry"]["encoding"]) == ("geometry", "WKB")
    (kfar, *_) = (
        row for row in table.to_pylist() if (row["call_sign"], row["kind"]) == ("KFAR", "night_protected")
    )
    assert shapely.from_wkb(kfar["geometry"]).contains(shapely.Point(-147.5, 64.8))


def test_csv_holds_no_formula_and_parquet_keeps_the_text(prefect_url, tmp_path):
    lines = f"{HEADER}\n1,WAAA,660,US,GA,=1+1,D,1,,,,33,-84\n"
    api.run(saved(tmp_path / "in", {"invented.csv": lines}), tmp_path, scenarios="current")
    for form, city in (("csv", "'=1+1"), ("parquet", "=1+1")):
        folder = api.export(tmp_path, out=tmp_path / form, format=form).parent
        assert getattr(pl, f"read_{form}")(folder / f"stations.{form}")["city"].to_list() == [city]
