"""AM Query and FM Query text that has been through a spreadsheet. All of the rows are invented."""

import csv

import openpyxl
import pytest

from am_study.inputs.loading import read_inputs
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import WFLF, am_query_text, fm_query_text, saved

both_queries = pytest.mark.parametrize(
    "text",
    [am_query_text([WFLF | {"call_sign": "KTST", "facility_id": 900_001}]), fm_query_text({})],
    ids=["AM", "FM"],
)


def read_rows(path, rows):
    """Save rows of cells as a workbook or as CSV, and read them."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return read_all(find_sources([path]))


def assert_is_only_ktst(parsed):
    (row,) = [*parsed.licenses, *parsed.fm_records]
    assert (row["call_sign"], row["facility_id"], row["licensee"]) == ("KTST", 900_001, "CONSTRUCTED")
    assert not parsed.ledger.rejects


@both_queries
@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
@pytest.mark.parametrize("first_column", [0, 1])
def test_a_title_above_and_the_empty_column_kept_or_deleted(tmp_path, text, name, first_column):
    cells = text.split("|")[first_column:-1]
    title = ["Invented stations"] + [""] * (len(cells) - 1)
    assert_is_only_ktst(read_rows(tmp_path / name, [title, cells]))


@both_queries
def test_whole_lines_pasted_into_one_column(tmp_path, text):
    assert_is_only_ktst(read_rows(tmp_path / "list.xlsx", [[text.strip()]]))


@both_queries
def test_the_line_that_tells_excel_the_separator(tmp_path, text):
    assert_is_only_ktst(read_all(find_sources([saved(tmp_path, {"list.txt": f"sep=|\n{text}"})])))


@both_queries
def test_a_lone_cell_below_the_first_station_is_reported(tmp_path, text):
    parsed = read_all(find_sources([saved(tmp_path, {"list.txt": f"{text}|KTSU\n"})]))
    assert [(entry.line, entry.reason) for entry in parsed.ledger.rejects.values()] == [(2, "unreadable")]


@both_queries
def test_the_distance_is_not_taken_for_a_deleted_licensee(tmp_path, text):
    without_licensee = text.replace("|CONSTRUCTED | 0.00 km", "| 0.00 km")
    with pytest.raises(InputError, match=r"line 1: '0\.00 km' is where the licensee should be"):
        read_inputs(saved(tmp_path, {"list.txt": without_licensee}))
