"""Fetches one address to a file, patiently: bounded retries, resumed transfers, conditional requests."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path

import requests

from ingest.download.deadline import OverdueError, within
from ingest.download.notes import read_note, write_note
from ingest.download.rate_limit import Patience
from ingest.files import LARGEST_FILE_BYTES, Container

_WORTH_RETRYING = (408, 425, 429, 500, 502, 503, 504)
_CHUNK_BYTES = 2**16
_SOCKS = (
    "the SOCKS proxy in the environment cannot be used: install PySocks beside daytimer (`pip install pysocks`) and "
    "write the proxy as socks5h://HOST:PORT, or name an HTTP proxy in HTTPS_PROXY and HTTP_PROXY"
)
_PROXY_LOGIN = "the proxy asks for a login: set HTTPS_PROXY and HTTP_PROXY to http://USER:PASSWORD@HOST:PORT"
_NO_PROXY_THERE = "the proxy (see HTTPS_PROXY, HTTP_PROXY and ALL_PROXY) did not answer, or refused"
_OWN_CERTIFICATES = (
    "if your network has a certificate authority of its own, name its file in REQUESTS_CA_BUNDLE"
)
Validators = dict[str, str]


class DownloadError(Exception):
    """A file could not be had. `status` is the server's, if it refused."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class OutOfTimeError(DownloadError):
    """The time allowed for a file ran out."""


class ProxyError(DownloadError):
    """The proxy's settings are at fault, so no other address would fare better."""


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
    begun = read_note(note)
    same = etag if (etag := begun.get("ETag", "")).startswith('"') else begun.get("Last-Modified")
    is_begun = begun.get("url") == url and part.is_file() and part.stat().st_size
    if same and is_begun and begun["sha256"] == Container(part).sha256:
        return headers | {"Range": f"bytes={part.stat().st_size}-", "If-Range": same}
    conditions = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
    return headers | {
        ask: known[name] for name, ask in conditions.items() if name in known and known.get("url") == url
    }


@contextmanager
def _response(
    url: str, headers: dict[str, str], timeout_s: float, deadline: float
) -> Iterator[requests.Response]:
    ask = partial(requests.get, url, headers=headers, stream=True, timeout=timeout_s)
    response = within(deadline - time.monotonic(), ask)
    try:
        yield response
    finally:
        # Closing waits for a read that was given up on.
        threading.Thread(target=response.close, daemon=True).start()


def _save(response: requests.Response, part: Path, deadline: float, largest_bytes: int) -> None:
    next_chunk = partial(next, response.iter_content(_CHUNK_BYTES), b"")
    with part.open("ab" if response.status_code == 206 else "wb") as file:
        while chunk := within(deadline - time.monotonic(), next_chunk):
            file.write(chunk)
            if max(file.tell(), int(response.headers.get("Content-Length", 0))) > largest_bytes:
                raise DownloadError(f"the file is over the limit of {largest_bytes:,} bytes")


def _check_status(response: requests.Response, asked_range: str, part: Path) -> None:
    """Raise unless the answer is the file, or the rest of it."""
    status = response.status_code
    answer = f"the server answered {status} {response.reason}"
    if status in _WORTH_RETRYING:
        raise _TryAgainError(answer, _retry_after_s(response), status)
    if status == 407:
        raise ProxyError(_PROXY_LOGIN)
    is_the_rest = asked_range and response.headers.get("Content-Range", "").startswith(
        asked_range.replace("=", " ")
    )
    if status == 416 or (status == 206 and not is_the_rest):
        part.unlink(missing_ok=True)
        raise _TryAgainError("the server could not resume the transfer")
    if status not in (200, 206):
        raise DownloadError(answer, status)


def _attempt(
    url: str, target: Path, known: Validators, timeout_s: float, deadline: float, largest_bytes: int
) -> Validators | None:
    part, note = Path(f"{target}.part"), Path(f"{target}.part.note")
    headers = _request_headers(url, part, note, known)
    with _response(url, headers, timeout_s, deadline) as response:
        if response.status_code == 304 and known:
            return None
        _check_status(response, headers.get("Range", ""), part)
        validators = {"url": url} | {
            n: response.headers[n] for n in ("ETag", "Last-Modified") if n in response.headers
        }
        try:
            _save(response, part, deadline, largest_bytes)
        except BaseException:
            # What has come is gone on from only while it has this hash.
            if part.is_file() and "Content-Encoding" not in response.headers:
                write_note(note, validators | {"sha256": Container(part).sha256})
            raise
    size_bytes, whole = part.stat().st_size, response.headers.get("Content-Range", "").rpartition("/")[2]
    if not size_bytes:
        raise _TryAgainError("the server sent an empty file")
    if response.status_code == 206 and whole.isdecimal() and int(whole) != size_bytes:
        write_note(note, validators | {"sha256": Container(part).sha256})
        raise _TryAgainError("the server sent only a part of the file")
    part.replace(target)
    note.unlink(missing_ok=True)
    return validators


def _as_download_error(error: OSError | ValueError, timeout_s: float) -> DownloadError:
    """A library's error in plain words, and of the kind that says whether to try again."""
    if isinstance(error, requests.exceptions.ProxyError):
        # Its own words can hold the proxy's password.
        return ProxyError(_PROXY_LOGIN) if "failed: 407" in str(error) else _TryAgainError(_NO_PROXY_THERE)
    if isinstance(error, ValueError) and "SOCKS" in str(error):
        return ProxyError(_SOCKS)
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return _TryAgainError("the connection was reset in mid-download")
    if isinstance(error, requests.exceptions.SSLError):
        return DownloadError(f"the secure connection failed ({error}); {_OWN_CERTIFICATES}")
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        timed_out = "timed out" in str(error).lower()
        return _TryAgainError(
            f"no answer within {timeout_s:g} s" if timed_out else "the connection failed or was reset"
        )
    if isinstance(error, requests.TooManyRedirects):
        return DownloadError("the server redirects in a circle")
    return DownloadError(f"the address cannot be fetched ({error})")


def download(
    url: str,
    target: Path,
    known: Validators,
    patience: Patience,
    on_busy: Callable[[int | None], None] | None = None,
    largest_bytes: int = LARGEST_FILE_BYTES,
) -> Validators | None:
    """Write `target` and give its validators, or give None if the copy that `known` describes is current.

    `on_busy` hears the status of each answer that asks for another try. All the attempts, and the waits between
    them, end within `patience.longest_transfer_s`.
    """
    deadline = time.monotonic() + patience.longest_transfer_s
    for attempt in range(1, patience.attempts + 1):
        try:
            return _attempt(url, target, known, patience.timeout_s, deadline, largest_bytes)
        except OverdueError:
            raise OutOfTimeError(f"the transfer took over {patience.longest_transfer_s:g} s") from None
        except DownloadError as error:
            failure = error
        except (OSError, ValueError) as error:
            failure = _as_download_error(error, patience.timeout_s)
        if not isinstance(failure, _TryAgainError):
            raise failure
        if on_busy:
            on_busy(failure.status)
        if failure.wait_s > patience.longest_wait_s:
            raise DownloadError(f"{failure} and asks for a wait of {failure.wait_s:.0f} s", failure.status)
        if attempt < patience.attempts:
            wait_s = max(
                min(patience.first_wait_s * 2 ** (attempt - 1), patience.longest_wait_s), failure.wait_s
            )
            if time.monotonic() + wait_s > deadline:
                raise OutOfTimeError(f"{failure}, and there is no time for another attempt", failure.status)
            time.sleep(wait_s)
    raise DownloadError(f"{failure}, in {patience.attempts} attempts", failure.status)
