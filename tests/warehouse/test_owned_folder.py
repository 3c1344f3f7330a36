from pathlib import Path

import pytest

from am_study.output.owned_folder import owned_folder
from warehouse.store import WarehouseError


def create_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def write(folder, files, kind="site"):
    with owned_folder(folder, kind) as draft:
        create_files(draft, files)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith(".daytimer"))
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_its_own_files_are_replaced_and_anyone_elses_stay(tmp_path):
    theirs = {"CNAME": "a", ".git/HEAD": "b"}
    create_files(tmp_path, theirs)
    write(tmp_path, {"index.html": "1", "station/1.html": "1", "station/2.html": "1", "gone/1.html": "1"})
    theirs |= {"notes.txt": "c", "station/mine/notes.txt": "d", "gone/notes.txt": "e"}
    create_files(tmp_path, theirs)
    write(tmp_path, ours := {"index.html": "2", "station/1.html": "2"})
    write(tmp_path, ours)
    assert contents(tmp_path) == theirs | ours


@pytest.mark.parametrize("kind", [None, "export"])
def test_a_folder_in_use_for_something_else_is_left_alone(tmp_path, kind):
    if kind:
        write(tmp_path, {"index.html": "theirs"}, kind)
    else:
        create_files(tmp_path, {"index.html": "theirs"})
    before = sorted(tmp_path.iterdir())
    with pytest.raises(
        WarehouseError, match="is not a daytimer site, and contains other files, such as index"
    ):
        write(tmp_path, {"index.html": "ours"})
    assert (sorted(tmp_path.iterdir()), contents(tmp_path)) == (before, {"index.html": "theirs"})


def test_a_users_file_is_never_written_over(tmp_path):
    write(tmp_path, {"station/1.html": "1"})
    create_files(tmp_path, {"station/2.html": "theirs"})
    with pytest.raises(WarehouseError, match=r"2\.html was not written by daytimer"):
        write(tmp_path, {"station/1.html": "2", "station/2.html": "2"})
    assert contents(tmp_path) == {"station/1.html": "1", "station/2.html": "theirs"}


@pytest.mark.parametrize("failing", range(4))
def test_a_failure_among_the_renames_puts_the_last_set_back(tmp_path, monkeypatch, failing):
    write(tmp_path, first := {"index.html": "1", "station/1.html": "1"})
    rename, count = Path.rename, iter(range(99))

    def flaky(source, target):
        if next(count) == failing:
            raise PermissionError("in use")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", flaky)
    with pytest.raises(WarehouseError, match="is open in another program, or is write-protected; close it"):
        write(tmp_path, {"index.html": "2", "station/1.html": "2"})
    assert contents(tmp_path) == first


def test_two_cannot_write_at_once(tmp_path):
    with (
        owned_folder(tmp_path, "site"),
        pytest.raises(WarehouseError, match="another daytimer process is writing"),
    ):
        write(tmp_path, {"index.html": "1"})


@pytest.mark.parametrize("new_files", [{"station/1.html": "2"}, {"index.html": "2"}])
def test_an_edited_file_is_neither_replaced_nor_removed(tmp_path, new_files):
    write(tmp_path, {"index.html": "1", "station/1.html": "1"})
    create_files(tmp_path, {"station/1.html": "edited"})
    with pytest.raises(WarehouseError, match=r"1\.html has been edited since daytimer wrote it"):
        write(tmp_path, new_files)
    assert contents(tmp_path) == {"index.html": "1", "station/1.html": "edited"}
    (tmp_path / "station/1.html").rename(tmp_path / "station/mine.html")
    write(tmp_path, new_files)
    assert contents(tmp_path) == new_files | {"station/mine.html": "edited"}


def test_a_file_edited_during_the_build_is_kept(tmp_path):
    write(tmp_path, {"index.html": "1"})
    with pytest.raises(WarehouseError, match="has been edited"), owned_folder(tmp_path, "site"):
        create_files(tmp_path, {"index.html": "edited"})
    assert contents(tmp_path) == {"index.html": "edited"}


def test_a_record_without_checksums_allows_nothing_to_be_replaced(tmp_path):
    create_files(
        tmp_path, {"index.html": "perhaps edited", ".daytimer-site.json": '{"files": ["index.html"]}'}
    )
    with pytest.raises(WarehouseError, match=r"kept no checksums\. Move or delete the folder"):
        write(tmp_path, {"index.html": "2"})
    assert contents(tmp_path) == {"index.html": "perhaps edited"}
