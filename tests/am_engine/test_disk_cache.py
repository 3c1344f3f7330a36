import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from am_engine.runtime import disk_cache


@pytest.mark.parametrize(
    "damaged",
    [
        lambda good: good[:500],
        lambda good: b"",
        lambda good: good[:128] + bytes(len(good) - 128),
        lambda good: good[:-9] + b"\x01" + good[-8:],
    ],
)
def test_an_array_is_made_once_and_again_if_damaged(tmp_path, monkeypatch, damaged):
    monkeypatch.setattr(disk_cache, "cache_folder", lambda: tmp_path)
    made, path = [], tmp_path / "squares.npy"

    def get():
        return disk_cache.cached_array("squares", lambda: made.append(1) or np.arange(1000) ** 2)

    get()
    get()[:] = 0
    assert (get()[30], len(made)) == (900, 1)
    path.write_bytes(damaged(path.read_bytes()))
    assert get().tolist() == get().tolist() == [n * n for n in range(1000)]
    assert len(made) == 2


def test_an_array_that_cannot_be_cached_is_still_returned(tmp_path, monkeypatch):
    monkeypatch.setattr(disk_cache, "cache_folder", lambda: tmp_path / "absent")
    assert disk_cache.cached_array("ones", lambda: np.ones(3)).sum() == 3


@pytest.fixture
def copy_of_engine(tmp_path):
    """Runs Python on a copy of the engine that has its own cache, and returns the completed process."""
    shutil.copytree(Path(disk_cache.__file__).parents[1], tmp_path / "am_engine")

    def run(script, cache=tmp_path / "cache"):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(tmp_path)}
        line = [sys.executable, "-c", script]
        return subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)

    return run


REGION_2 = """from am_engine.physics import region2
print(region2.region2_factor(1000.0))"""


@pytest.mark.slow
def test_changed_data_is_never_run_stale_and_old_caches_go(copy_of_engine, tmp_path):
    others = [tmp_path / "cache" / name for name in ("0123456789abcdef", "00000000-0123456789abcdef", "mine")]
    for folder in others:
        folder.mkdir(parents=True)
    table = next(tmp_path.rglob("region2_skywave.csv"))
    listed = dict(line.split(",") for line in table.read_text().split())["1000"]
    assert float(copy_of_engine(REGION_2).stdout) == pytest.approx(float(listed) / 100_000)
    table.write_text(table.read_text().replace(f"\n1000,{listed}", "\n1000,77"))
    assert float(copy_of_engine(REGION_2).stdout) == pytest.approx(77 / 100_000)
    assert all(folder.exists() for folder in others)
    assert len(list((tmp_path / "cache").iterdir())) == len(others) + 1


def test_only_files_that_daytimer_wrote_are_removed(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(disk_cache, "_engine_digest", lambda: "1" * 16)
    old = disk_cache._persistent_folder()
    monkeypatch.setattr(disk_cache, "cache_folder", lambda: old)
    disk_cache.cached_array("ours", lambda: np.ones(3))
    backup = shutil.copytree(old, tmp_path / f"{old.name} backup")
    # Another program's folders, named as ours are and long unused; and a user's files inside ours.
    theirs = [
        tmp_path / name / "code" / "kernel.nbc" for name in ("2" * 16, old.name.replace("1" * 16, "3" * 16))
    ]
    theirs += [old / "notes.txt", old / "mine.npy"]
    for path in theirs:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("not daytimer's")
    for path in tmp_path.rglob("*"):
        os.utime(path, (0, 0))

    monkeypatch.setattr(disk_cache, "_engine_digest", lambda: "4" * 16)
    disk_cache._persistent_folder()

    assert all(path.exists() for path in [*theirs, backup / "ours.npy"])
    assert sorted(path.name for path in old.iterdir()) == ["mine.npy", "notes.txt"]


@pytest.mark.slow
def test_damaged_machine_code_is_compiled_again_and_sound_code_is_not(copy_of_engine, tmp_path):
    right = copy_of_engine(REGION_2).stdout
    files = sorted((tmp_path / "cache").rglob("*.nb[ic]"))
    written = [path.stat().st_mtime_ns for path in files]
    assert copy_of_engine(REGION_2).stdout == right
    assert [path.stat().st_mtime_ns for path in files] == written != []
    for path in files:
        good = path.read_bytes()
        path.write_bytes(good[:100] + bytes(len(good) - 100))
        assert copy_of_engine(REGION_2).stdout == right


@pytest.mark.slow
def test_without_a_folder_to_write_in_it_works_and_says_what_to_set(copy_of_engine, tmp_path):
    (tmp_path / "a file").touch()
    ran = copy_of_engine(REGION_2, cache=tmp_path / "a file" / "cache")
    assert float(ran.stdout) > 0
    assert "set NUMBA_CACHE_DIR" in ran.stderr
    assert not list((tmp_path / "am_engine").rglob("*.nbc"))
