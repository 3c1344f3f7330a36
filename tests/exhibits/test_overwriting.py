"""No command replaces a file that someone else wrote or edited, or that belongs to another client."""

import pytest

import daytimer as api
from am_study import Selection
from am_study.output.replace_files import RECORDS_FOLDER, replace_files
from exhibits.make import Cover, group_document

pytestmark = pytest.mark.usefixtures("undrawn")
FIRST, SECOND = {"a.pdf": b"1", "a.docx": b"1"}, {"a.pdf": b"2", "a.docx": b"2"}


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_unchanged_files_are_replaced_and_an_edited_one_stops_the_set(tmp_path):
    replace_files(tmp_path, SECOND, "the exhibit")
    replace_files(tmp_path, FIRST, "the exhibit")
    (tmp_path / "a.docx").write_bytes(b"edited")
    with pytest.raises(
        api.WarehouseError, match=r"^the exhibit was not written, because .*a\.docx has been edited"
    ):
        replace_files(tmp_path, SECOND, "the exhibit")
    assert held(tmp_path) == {"a.pdf": b"1", "a.docx": b"edited"}
    (tmp_path / "a.docx").rename(tmp_path / "mine.docx")
    replace_files(tmp_path, SECOND, "the exhibit")
    assert held(tmp_path) == SECOND | {"mine.docx": b"edited"}


@pytest.mark.parametrize("record", [None, b"", b"[]", b'{"a.pdf": 1}', b"\xff"])
def test_a_file_without_a_readable_record_is_kept(tmp_path, record):
    replace_files(tmp_path, FIRST, "the exhibit")
    (path,) = (tmp_path / RECORDS_FOLDER).iterdir()
    path.unlink()
    if record is not None:
        path.write_bytes(record)
    with pytest.raises(
        api.WarehouseError, match=r"no record of writing it\. These files cannot be replaced either: a\.docx"
    ):
        replace_files(tmp_path, SECOND, "the exhibit")
    assert held(tmp_path) == FIRST


def test_other_stations_with_the_same_file_name_are_kept(tmp_path):
    replace_files(tmp_path, FIRST, "the exhibit", subject="one")
    with pytest.raises(api.WarehouseError, match="is about other stations"):
        replace_files(tmp_path, SECOND, "the exhibit", subject="another")
    assert held(tmp_path) == FIRST


@pytest.mark.slow
def test_one_filers_exhibit_does_not_replace_anothers(sample_dir, tmp_path):
    api.exhibit("WESC", sample_dir, out=tmp_path)
    api.exhibit("WESC", sample_dir, out=tmp_path, filer="First Client")
    before = held(tmp_path)
    for filer in ("Second Client", None):
        with pytest.raises(api.WarehouseError, match="was prepared for another filer, First Client"):
            api.exhibit("WESC", sample_dir, out=tmp_path, filer=filer)
    assert held(tmp_path) == before
    api.exhibit("WESC", sample_dir, out=tmp_path, filer="First Client", label="Exhibit 2")
    assert held(tmp_path)["WESC.pdf"] != before["WESC.pdf"]


def test_each_list_of_stations_has_its_own_file_name(sample_run):
    query = "FROM stations WHERE country = 'US' AND frequency_khz = 830 ORDER BY call_sign"
    ids = [station["facility_id"] for station in sample_run.rows(query)]
    first, reordered, other = (
        group_document(sample_run, Selection(facility_ids=tuple(chosen)), Cover()).name
        for chosen in (ids[:5], ids[4::-1], [*ids[:4], ids[5]])
    )
    assert first == reordered != other


def test_a_query_result_replaces_only_its_own_unedited_file(daytimer, sample_dir, tmp_path):
    out = tmp_path / "result.csv"

    def save(number):
        return daytimer("sql", f"select {number} as n", "--out", out, "--data-dir", sample_dir).status

    assert (save(1), save(2), out.read_text("utf-8-sig")) == (0, 0, "n\n2\n")
    out.write_text("my notes", "utf-8")
    assert (save(3), out.read_text("utf-8")) == (1, "my notes")
