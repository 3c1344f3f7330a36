"""Fetches one address to a file, patiently: bounded retries, resumed transfers, conditional requests."""

import json
import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from pathlib import Path

import requests

from ingest.download.manners import Patience
from ingest.files import LARGEST_FILE_BYTES

_WORTH_RETRYING = (408, 425, 429, 500, 502, 503, 504)
_CHUNK_BYTES = 2**16
Validators = dict[str, str]


class DownloadError(Exception):
    """A file could not be had. `status` is the server's, if it refused."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class _TryAgainError(DownloadError):
    def __init__(self, message: str, wait_s: float = 0.0, status: int | None = None) -> None:
        super().__init__(message, status)
        self.wait_s = wait_s


def _retry_after_s(response: requests.Response) -> float:
    asked = response.headers.get("Retry-After", "0").strip()
    try:
        return (
            float(asked)
            if asked.isdigit()
            else (parsedate_to_datetime(asked) - datetime.now(UTC)).total_seconds()
        )
    except (TypeError, ValueError):
        return 0.0


def _request_headers(url: str, part: Path, note: Path, known: Validators) -> dict[str, str]:
    # Compression would make byte offsets useless for resuming.
    headers = {"User-Agent": f"daytimer/{version('daytimer')}", "Accept-Encoding": "identity"}
    try:
        begun = json.loads(note.read_text()) if part.stat().st_size else {}
    except (OSError, ValueError):
        begun = {}
    etag = begun.get("ETag", "")
    if begun.get("url") == url and (same := etag if etag[:1] == '"' else begun.get("Last-Modified")):
        return headers | {"Range": f"bytes={part.stat().st_size}-", "If-Range": same}
    conditions = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
    return headers | {
        ask: known[name] for name, ask in conditions.items() if name in known and known.get("url") == url
    }


def _save(
    response: requests.Response, part: Path, resumed: bool, patience: Patience, largest_bytes: int
) -> None:
    deadline = time.monotonic() + patience.longest_transfer_s
    with part.open("ab" if resumed else "wb") as file:
        for chunk in response.iter_content(_CHUNK_BYTES):
            file.write(chunk)
            if max(file.tell(), int(response.headers.get("Content-Length", 0))) > largest_bytes:
                raise DownloadError(f"the file is over the limit of {largest_bytes:,} bytes")
            if time.monotonic() > deadline:
                raise DownloadError(f"the transfer took over {patience.longest_transfer_s:g} s")


def _attempt(
    url: str, target: Path, known: Validators, patience: Patience, largest_bytes: int
) -> Validators | None:
    part, note = Path(f"{target}.part"), Path(f"{target}.part.json")
    headers = _request_headers(url, part, note, known)
    with requests.get(url, headers=headers, stream=True, timeout=patience.timeout_s) as response:
        status = response.status_code
        if status == 304 and known:
            return None
        if status in _WORTH_RETRYING:
            raise _TryAgainError(
                f"the server answered {status} {response.reason}", _retry_after_s(response), status
            )
        resumed = status == 206
        offset = headers.get("Range", "").replace("=", " ")
        if status == 416 or (
            resumed and not (offset and response.headers.get("Content-Range", "").startswith(offset))
        ):
            part.unlink(missing_ok=True)
            raise _TryAgainError("the server could not resume the transfer")
        if status not in (200, 206):
            raise DownloadError(f"the server answered {status} {response.reason}", status)
        validators = {"url": url} | {
            n: response.headers[n] for n in ("ETag", "Last-Modified") if n in response.headers
        }
        if not resumed:
            part.unlink(missing_ok=True)
            note.write_text(json.dumps({} if "Content-Encoding" in response.headers else validators))
        _save(response, part, resumed, patience, largest_bytes)
    if not part.stat().st_size:
        raise _TryAgainError("the server sent an empty file")
    part.replace(target)
    note.unlink(missing_ok=True)
    return validators


def download(
    url: str,
    target: Path,
    known: Validators,
    patience: Patience,
    on_busy: Callable[[int | None], None] | None = None,
    largest_bytes: int = LARGEST_FILE_BYTES,
) -> Validators | None:
    """Write `target` and give its validators, or give None if the copy that `known` describes is current.

    `on_busy` hears the status of each answer that asks for another try.
    """
    for attempt in range(patience.attempts):
        wait_s = min(patience.first_wait_s * 2**attempt, patience.longest_wait_s)
        status = None
        try:
            return _attempt(url, target, known, patience, largest_bytes)
        except _TryAgainError as error:
            status = error.status
            if on_busy:
                on_busy(status)
            if error.wait_s > patience.longest_wait_s:
                raise DownloadError(f"{error} and asks for a wait of {error.wait_s:.0f} s", status) from None
            cause, wait_s = str(error), max(wait_s, error.wait_s)
        except requests.exceptions.ChunkedEncodingError:
            cause = "the connection was reset in mid-download"
        except requests.exceptions.SSLError as error:
            raise DownloadError(f"the secure connection failed ({error})") from None
        except (requests.ConnectionError, requests.Timeout) as error:
            timed_out = "timed out" in str(error).lower()
            cause = (
                f"no answer within {patience.timeout_s:g} s"
                if timed_out
                else "the connection failed or was reset"
            )
        except requests.TooManyRedirects:
            raise DownloadError("the server redirects in a circle") from None
        except (requests.RequestException, ValueError) as error:
            raise DownloadError(f"the address cannot be fetched ({error})") from None
        if attempt + 1 < patience.attempts:
            time.sleep(wait_s)
    raise DownloadError(f"{cause}, in {patience.attempts} attempts", status)
