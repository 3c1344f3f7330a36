"""Fetches one file by FTP, within a time limit."""

import ftplib
import shutil
import subprocess
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ingest.download.deadline import OverdueError, within
from ingest.download.rate_limit import Patience
from ingest.download.transfer import DownloadError
from ingest.files import LARGEST_FILE_BYTES

_CURL_NOT_FOUND = (9, 78)


def _by_curl(curl: str, url: str, part: Path, patience: Patience) -> None:
    limits = {
        "--connect-timeout": patience.timeout_s,
        "--max-time": patience.longest_transfer_s,
        "--max-filesize": LARGEST_FILE_BYTES,
        # Give up on a transfer that stalls.
        "--speed-limit": 1,
        "--speed-time": max(round(patience.timeout_s), 1),
    }
    options = [str(word) for limit in limits.items() for word in limit]
    command = [
        curl,
        "-q",
        "-sS",
        "--globoff",
        "--proto",
        "=ftp",
        *options,
        "--output",
        str(part),
        "--url",
        url,
    ]
    ended = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if ended.returncode:
        raise DownloadError(ended.stderr.strip()[:200], 404 if ended.returncode in _CURL_NOT_FOUND else None)


def _by_ftplib(url: str, part: Path, patience: Patience) -> None:
    address, deadline = urlsplit(url), time.monotonic() + patience.longest_transfer_s
    ftp = ftplib.FTP(timeout=patience.timeout_s)
    try:
        with part.open("wb") as file:

            def save(block: bytes) -> None:
                file.write(block)
                if time.monotonic() > deadline or file.tell() > LARGEST_FILE_BYTES:
                    raise DownloadError("the transfer took over its time, or is over the limit of 8 GiB")

            ftp.connect(address.hostname or "", address.port or ftplib.FTP_PORT)
            ftp.login()
            ftp.retrbinary(f"RETR {unquote(address.path)}", save)
    except (ftplib.Error, OSError, EOFError, ValueError) as error:
        raise DownloadError(f"FTP failed ({error})", 404 if str(error).startswith("550") else None) from None
    finally:
        ftp.close()


def download_by_ftp(url: str, target: Path, patience: Patience) -> None:
    """Write `target`, or raise DownloadError. Python's own client is reported to hang at the FCC, so curl comes first."""
    part = Path(f"{target}.ftp.part")
    part.unlink(missing_ok=True)  # curl leaves an earlier one in place if the file is empty
    if curl := shutil.which("curl"):
        _by_curl(curl, url, part, patience)
    else:
        try:
            within(patience.longest_transfer_s, lambda: _by_ftplib(url, part, patience))
        except OverdueError:
            raise DownloadError(f"the transfer took over {patience.longest_transfer_s:g} s") from None
    if not (part.is_file() and part.stat().st_size):
        raise DownloadError("the server sent an empty file")
    part.replace(target)
