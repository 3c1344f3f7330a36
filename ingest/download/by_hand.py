"""Copies of a source that a user saves under `manual/`, and how to get them."""

import os
import shlex
import subprocess
from pathlib import Path

from ingest.download.copies import Files
from ingest.download.remotes import Remote
from ingest.download.server import fcc_today
from ingest.files import InputError, plain_files_in


def saved_by_hand(folder: Path) -> Files:
    """Every file in the folder, also in folders that were unzipped there."""
    files: Files = {}
    for path in plain_files_in(folder):
        if files.setdefault(path.name, path) != path:
            raise InputError(f"{files[path.name]} and {path} have the same name; remove one")
    return files


def advice_to_save(remote: Remote, folder: Path) -> str:
    """The steps that put a source where a refresh will find it."""
    if ftp := remote.by_ftp():
        # In Windows PowerShell, plain `curl` is another program.
        curl, quoted = ("curl.exe", subprocess.list2cmdline) if os.name == "nt" else ("curl", shlex.join)
        lines = (
            "\n  " + quoted([curl, "--create-dirs", "-o", str(folder / name), url])
            for name, url in ftp.files(fcc_today()).items()
        )
        return f"to save it by hand, from a network that allows FTP, run{''.join(lines)}\nand refresh again."
    steps = (f"\n  {url}\n    as {folder / name}" for name, url in remote.files(fcc_today()).items())
    return f"the server refuses scripts. In a browser, save{''.join(steps)}\nand refresh again."
