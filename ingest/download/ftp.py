"""Downloads one file by FTP, with curl. Python's own client is reported to hang on the FCC's server."""

import shutil
import subprocess
from pathlib import Path

from ingest.download.errors import DownloadError, MissingFileError
from ingest.download.rate_limit import RetryPolicy
from ingest.files import MAX_FILE_BYTES

# curl's exit statuses for a missing folder and a missing file.
_NOT_FOUND = (9, 78)


def download_by_ftp(url: str, target: Path, retry_policy: RetryPolicy) -> None:
    """Write `target` within the time limits, or raise DownloadError."""
    if not (curl := shutil.which("curl")):
        raise DownloadError("FTP needs the program curl, which is not installed")
    part = Path(f"{target}.ftp.part")
    part.unlink(missing_ok=True)  # If the remote file is empty, curl leaves an old partial file in place.
    options = {
        "--proto": "=ftp",
        "--connect-timeout": retry_policy.timeout_s,
        "--max-time": retry_policy.longest_transfer_s,
        "--max-filesize": MAX_FILE_BYTES,
        # Give up on a transfer that stalls.
        "--speed-limit": 1,
        "--speed-time": max(round(retry_policy.timeout_s), 1),
        "--output": part,
        "--url": url,
    }
    command = [curl, "-q", "-sS", "--globoff", *(str(word) for option in options.items() for word in option)]
    process = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if process.returncode:
        error_type = MissingFileError if process.returncode in _NOT_FOUND else DownloadError
        raise error_type(process.stderr.strip()[:200])
    if not (part.is_file() and part.stat().st_size):
        raise DownloadError("the server sent an empty file")
    part.replace(target)
