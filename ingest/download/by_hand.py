"""Finds the copies of a source that a user saves under `manual/`, and explains how to download them."""

import os
import shlex
import subprocess
from pathlib import Path

from ingest.download.copies import Files
from ingest.download.remotes import Remote
from ingest.download.server import fcc_today
from ingest.files import InputError, plain_files_in


def saved_by_hand(folder: Path) -> Files:
    """Return every file in the folder and its subfolders, keyed by file name."""
    files: Files = {}
    for path in plain_files_in(folder):
        if files.setdefault(path.name, path) != path:
            raise InputError(f"{files[path.name]} and {path} have the same name; remove one")
    return files


def manual_download_instructions(remote: Remote, folder: Path) -> str:
    """Return instructions for saving a source by hand, in the folder where a refresh looks for it."""
    if ftp := remote.by_ftp():
        # In Windows PowerShell, plain `curl` is another program.
        curl = "curl.exe" if os.name == "nt" else "curl"
        join_command = subprocess.list2cmdline if os.name == "nt" else shlex.join
        lines = (
            "\n  " + join_command([curl, "--create-dirs", "-o", str(folder / name), url])
            for name, url in ftp.files(fcc_today()).items()
        )
        return f"to save it by hand, from a network that allows FTP, run{''.join(lines)}\nand refresh again."
    steps = (f"\n  {url}\n    as {folder / name}" for name, url in remote.files(fcc_today()).items())
    return f"the server blocks automated downloads. In a browser, save{''.join(steps)}\nand refresh again."
