"""An earlier release's warehouse is read from a temporary copy, which Windows can leave behind."""

import os
import tempfile

from am_study import StoredRun
from tests.release.test_old_data import Release


def test_only_our_own_old_copies_leave_the_temporary_folder(tmp_path, monkeypatch):
    data_dir, temporary = Release("0.2.0").unpacked("warehouse", tmp_path / "data"), tmp_path / "temporary"
    backup = temporary / "daytimer-copy-backup" / "daytimer.duckdb"
    left_over = temporary / "daytimer-copy-a1b2c3d4" / "daytimer-copy-a1b2c3d4.temporary-copy"
    for path in (backup, left_over):
        path.parent.mkdir(parents=True)
        path.write_text("a warehouse")
        for each in (path, path.parent):
            os.utime(each, (0, 0))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    StoredRun(data_dir).close()
    assert backup.read_text() == "a warehouse"
    assert not left_over.parent.exists()
