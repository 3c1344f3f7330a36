"""A refresh deletes and overwrites only the files that it wrote."""

import shutil

import pytest

from ingest.download.page_store import PageStore
from ingest.download.problems import ParseProblem, write_report
from ingest.download.snapshots import SnapshotStore
from tests.constructed import WFLF, am_query_text, saved
from tests.ingest.test_fetch import fetch

MINE = "the user's own work"


@pytest.fixture
def refresh(fcc, tmp_path):
    """Downloads a list that differs from the last one, and returns its snapshot."""
    fcc.write_settings(tmp_path, am_query="/amq")

    def refresh():
        fcc.files["/amq"] = am_query_text([WFLF] * (len(fcc.requests) + 1)).encode()
        return fetch(tmp_path).snapshot

    return refresh


@pytest.mark.parametrize(
    "name",
    [
        "downloads/am_query/notes.json",
        "downloads/client/order.json",
        "downloads/am_query/am_query.txt",
        "downloads/am_query/am_query.txt.part",
        "downloads/am_query/am_query.txt.note",
        "snapshots/.draft/letter.txt",
        "snapshots/.deleting/letter.txt",
        "snapshots/1999 filing/manifest.json",
        "snapshots/client/exhibits/letter.txt",
        "snapshots/20200101T000000000Z-0123abcd/letter.txt",
    ],
)
def test_a_users_file_is_unchanged_and_still_writable(refresh, tmp_path, name):
    path = tmp_path / name
    saved(path.parent, {path.name: MINE})
    first, second = refresh(), refresh()
    SnapshotStore(tmp_path).prune(keep=1)
    assert (path.read_text(), bool(path.stat().st_mode & 0o200)) == (MINE, True)
    assert (first.path.exists(), second.path.exists()) == (False, True)


@pytest.mark.parametrize("name", ["notes.txt", ".notes", "am_query/am_query.txt"])
def test_a_snapshot_that_the_user_changed_is_not_pruned(refresh, tmp_path, name):
    path = refresh().path / name
    path.unlink(missing_ok=True)
    path.write_text(MINE)
    refresh()
    SnapshotStore(tmp_path).prune(keep=1)
    assert path.read_text() == MINE


@pytest.mark.parametrize("name", ["2019 filing", "as filed"])
def test_a_renamed_copy_is_neither_pruned_nor_mistaken_for_the_newest(refresh, tmp_path, name):
    store = SnapshotStore(tmp_path)
    shutil.copytree(refresh().path, store.folder / name)
    newest = refresh()
    store.prune(keep=1)
    store.find(name).verify()
    assert store.last_good() == newest


def test_a_page_saved_by_the_user_is_not_overwritten(tmp_path):
    store = PageStore(tmp_path)
    saved(store.folder, {"841.txt": MINE, "841.failed": MINE})
    store.record_failure(841, "rows", "no answer")
    store.keep(841, "rows", "the page")
    store.clear_failure(841)
    assert (store.page(841).text, store.failure(841)) == ("the page\n", None)
    assert [(store.folder / name).read_text() for name in ("841.txt", "841.failed")] == [MINE, MINE]


def test_an_edited_problem_report_is_kept_and_an_unedited_one_is_replaced(tmp_path):
    problems = [ParseProblem("lms", "an invented cause")]
    edited = write_report(tmp_path, problems)
    assert write_report(tmp_path, problems) == edited
    edited.write_bytes(MINE.encode() + edited.read_bytes())
    assert write_report(tmp_path, problems).name == "not-understood-2.txt"
    assert write_report(tmp_path, []) is None
    assert list(tmp_path.iterdir()) == [edited]
    assert edited.read_text().startswith(MINE)
