"""A user's Matplotlib, locale and open files neither change an exhibit nor cost them the last one."""

import os
import re
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

import daytimer as api
from am_study.output.replace_files import RECORDS_FOLDER, replace_files
from exhibits.cover import file_name

ODD = {"text.usetex": True, "font.family": "No Such Font", "savefig.bbox": "tight", "axes.facecolor": "red"}
ODD |= {"svg.fonttype": "none", "savefig.format": "pgf", "lines.linewidth": 9, "figure.dpi": 30}


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != RECORDS_FOLDER}


def without_zips(folder):
    """Leave out the zip-based formats, which contain a timestamp."""
    return {name: content for name, content in held(folder).items() if not name.endswith(("docx", "xlsx"))}


@pytest.fixture(scope="module")
def usual(sample_dir, tmp_path_factory):
    return api.exhibit("WESC", sample_dir, out=tmp_path_factory.mktemp("usual"), filer="Señal Ω")[0].parent


def test_a_notebooks_style_is_neither_used_nor_changed(usual, sample_dir, tmp_path):
    with matplotlib.rc_context(ODD):
        before = dict(matplotlib.rcParams.copy())
        api.exhibit("WESC", sample_dir, out=tmp_path, filer="Señal Ω")
        assert dict(matplotlib.rcParams.copy()) == before
    assert without_zips(tmp_path) == without_zips(usual)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("backend", "after"),
    [
        ("module://matplotlib_inline.backend_inline", None),
        ("nonsense", "gtk3agg"),
        ("pdf", "pdf"),
    ],
)
def test_a_backend_a_matplotlibrc_and_a_locale(usual, sample_dir, tmp_path, backend, after):
    lines = (f"{key}: {value}\n" for key, value in (ODD | {"backend": "gtk3agg"}).items())
    (tmp_path / "matplotlibrc").write_text("".join(lines), encoding="utf-8")
    program = f"""import os, daytimer, polars  # polars sets a variable of its own
before = dict(os.environ)
daytimer.exhibit("WESC", {str(sample_dir)!r}, out={str(tmp_path / "out")!r}, filer={"Señal Ω"!a})
import matplotlib
print(os.environ == before, matplotlib.rcParams["text.usetex"], matplotlib.get_backend(auto_select=False))"""
    odd = {"MPLBACKEND": backend, "MATPLOTLIBRC": str(tmp_path), "LC_ALL": "C", "PYTHONUTF8": "0"}
    command = [sys.executable, "-X", "warn_default_encoding", "-c", program]
    ran = subprocess.run(command, env=os.environ | odd, capture_output=True, text=True, check=True)
    assert ran.stdout.startswith(f"True True {after or ''}")
    assert not re.search(r"(exhibits|warehouse)\S+ EncodingWarning", ran.stderr)
    assert without_zips(tmp_path / "out") == without_zips(usual)


def test_a_file_held_open_is_named_and_the_previous_files_are_kept(
    daytimer, sample_dir, tmp_path, monkeypatch, undrawn
):
    """Windows refuses to rename an open file; here that is imitated."""
    before = {"WESC.pdf": b"last", "WESC.docx": b"last"}
    replace_files(tmp_path, before, "", subject="facility 4678")
    rename = Path.rename

    def refuse(source, target):
        if source.name == "WESC.docx":
            raise PermissionError(13, "used by another process")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refuse)
    ended = daytimer("exhibit", "WESC", "--out", tmp_path, "--data-dir", sample_dir)
    assert (ended.status, held(tmp_path)) == (1, before)
    assert "WESC.docx is open in another program, or is write-protected; close it" in ended.err


@pytest.mark.parametrize(("method", "failing"), [("write_bytes", 1), *(("rename", k) for k in range(7))])
def test_an_interrupt_at_any_step_leaves_the_last_set(tmp_path, monkeypatch, method, failing):
    replace_files(tmp_path, before := {"a": b"1", "b": b"1"}, "")
    real, count = getattr(Path, method), iter(range(99))

    def interrupted(*arguments):
        real(*arguments)
        if next(count) == failing:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, method, interrupted)
    with pytest.raises(KeyboardInterrupt):
        replace_files(tmp_path, dict.fromkeys("abc", b"2"), "")
    assert held(tmp_path) == before
    # The record was rolled back too, so the previous files can still be replaced.
    replace_files(tmp_path, after := dict.fromkeys("abc", b"3"), "")
    assert held(tmp_path) == after


def test_a_folder_in_a_files_place_is_left_alone(tmp_path):
    (tmp_path / "a" / "mine").mkdir(parents=True)
    with pytest.raises(api.WarehouseError, match="a is read-only, or is not a file"):
        replace_files(tmp_path, {"a": b"1"}, "")
    assert (tmp_path / "a" / "mine").is_dir()


def test_file_names_are_legal_on_windows():
    names = ["aux", "COM1", 'K:<A>"B|?*.', "CONE"]
    assert list(map(file_name, names)) == ["aux_", "COM1_", "K-A-B", "CONE"]
