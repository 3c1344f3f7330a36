"""Downloads one file by FTP, with curl. Python's own client is reported to hang on the FCC's server."""

import shutil
import subprocess
from pathlib import Path

from ingest.download.errors import DownloadError, MissingFileError
from ingest.download.rate_limit import Patience
from ingest.files import LARGEST_FILE_BYTES

# curl's exit statuses for a folder and a file that are not on the server.
_NOT_FOUND = (9, 78)


def download_by_ftp(url: str, target: Path, patience: Patience) -> None:
    """Write `target` within the time limits, or raise DownloadError."""
    if not (curl := shutil.which("curl")):
        raise DownloadError("FTP needs the program curl, which is not installed")
    part = Path(f"{target}.ftp.part")
    part.unlink(missing_ok=True)  # curl leaves an earlier one in place if the file is empty
    options = {
        "--proto": "=ftp",
        "--connect-timeout": patience.timeout_s,
        "--max-time": patience.longest_transfer_s,
        "--max-filesize": LARGEST_FILE_BYTES,
        # Give up on a transfer that stalls.
        "--speed-limit": 1,
        "--speed-time": max(round(patience.timeout_s), 1),
        "--output": part,
        "--url": url,
    }
    command = [curl, "-q", "-sS", "--globoff", *(str(word) for option in options.items() for word in option)]
    ended = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if ended.returncode:
        kind = MissingFileError if ended.returncode in _NOT_FOUND else DownloadError
        raise kind(ended.stderr.strip()[:200])
    if not (part.is_file() and part.stat().st_size):
        raise DownloadError("the server sent an empty file")
    part.replace(target)
