import os
import subprocess
import sys
from pathlib import Path

import pytest

from daytimer._hidden import PACKAGES

ROOT = Path(__file__).parents[2]
COMMAND = ("-m", "daytimer", "--version")
API = ("-c", "import daytimer; daytimer.sql")


def python(folder, *words):
    """Runs in a user's folder, which Python puts ahead of daytimer's on the import path."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONSAFEPATH": ""}
    return subprocess.run(
        [sys.executable, *words], cwd=folder, env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("form", ["{}/__init__.py", "{}.py"])
@pytest.mark.parametrize("name", PACKAGES)
def test_a_users_own_package_is_named_in_one_line_and_not_run(tmp_path, name, form):
    own = tmp_path / form.format(name)
    own.parent.mkdir(exist_ok=True)
    own.write_text("print('it ran')")
    line = f"{str(own).removesuffix('/__init__.py')} hides daytimer's own `{name}` package"
    command, api = python(tmp_path, *COMMAND), python(tmp_path, *API)
    assert (command.returncode, command.stdout, len(command.stderr.splitlines())) == (1, "", 1)
    assert command.stderr.startswith(f"error: {line}")
    assert api.stderr.splitlines()[-1].startswith(f"ImportError: {line}")


def test_one_that_was_imported_earlier_from_elsewhere(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "flows.py").touch()
    script = "import sys; sys.path.insert(0, 'mine'); import flows; sys.path.pop(0); from daytimer import run"
    assert f"{tmp_path / 'mine' / 'flows.py'} hides" in python(tmp_path, "-c", script).stderr


def test_plain_folders_of_the_same_names_hide_nothing(tmp_path):
    for name in (*PACKAGES, "daytimer"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "notes.py").touch()
    for words in (COMMAND, API):
        ran = python(tmp_path, *words)
        assert (ran.returncode, ran.stderr) == (0, "")
