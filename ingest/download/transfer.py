"""Downloads one file over HTTP, with retries, resumed transfers and conditional requests."""

import time
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from urllib.request import getproxies

import requests
from requests.adapters import HTTPAdapter
from urllib3 import Retry
from urllib3.exceptions import HTTPError, MaxRetryError, ProtocolError, ReadTimeoutError

from ingest.download.deadline import OverdueError, chunks_within, within
from ingest.download.errors import DownloadError, MissingFileError, OutOfTimeError, ProxyError
from ingest.download.notes import read_note, write_note
from ingest.download.rate_limit import Patience
from ingest.download.retry import BUSY_STATUSES, OnRetry, retry_policy
from ingest.files import LARGEST_FILE_BYTES, Container

_SOCKS = (
    "the SOCKS proxy in the environment cannot be used: install PySocks beside daytimer (`pip install pysocks`) and "
    "write the proxy as socks5h://HOST:PORT, or name an HTTP proxy in HTTPS_PROXY and HTTP_PROXY"
)
_SET_LOGIN = "set HTTPS_PROXY and HTTP_PROXY to http://USER:PASSWORD@HOST:PORT"
_PROXY_FAILED = (
    "the proxy (see HTTPS_PROXY, HTTP_PROXY and ALL_PROXY) did not answer, or refused; if it needs a login, "
    f"{_SET_LOGIN}"
)
_OWN_CERTIFICATES = (
    "if your network has a certificate authority of its own, name its file in REQUESTS_CA_BUNDLE"
)
Validators = dict[str, str]


class _IncompleteFileError(ProtocolError):
    """The response ended normally, but did not complete the file."""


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


def _save(response: requests.Response, part: Path, deadline: float, largest_bytes: int) -> None:
    with part.open("ab" if response.status_code == 206 else "wb") as file:
        for chunk in chunks_within(deadline - time.monotonic(), response.raw):
            file.write(chunk)
            if max(file.tell(), response.raw.length_remaining or 0) > largest_bytes:
                raise DownloadError(f"the file is over the limit of {largest_bytes:,} bytes")


def _check_status(response: requests.Response, part: Path, attempts: int) -> None:
    """Raise unless the response is the file, or the rest of it."""
    status = response.status_code
    answer = f"the server answered {status} {response.reason}"
    if status in BUSY_STATUSES:
        raise DownloadError(f"{answer}, in {attempts} attempts", status)
    if status == 404:
        raise MissingFileError(answer, status)
    if status == 407:
        raise ProxyError(f"the proxy asks for a login: {_SET_LOGIN}")
    asked_range = str(response.request.headers.get("Range", "")).replace("=", " ")
    is_the_rest = asked_range and response.headers.get("Content-Range", "").startswith(asked_range)
    if status == 416 or (status == 206 and not is_the_rest):
        part.unlink(missing_ok=True)
        raise _IncompleteFileError("the server could not resume the transfer")
    if status not in (200, 206):
        raise DownloadError(answer, status)


def _check_complete(response: requests.Response, part: Path) -> None:
    size_bytes, whole = part.stat().st_size, response.headers.get("Content-Range", "").rpartition("/")[2]
    if not size_bytes:
        raise _IncompleteFileError("the server sent an empty file")
    if response.status_code == 206 and whole.isdecimal() and int(whole) != size_bytes:
        raise _IncompleteFileError("the server sent only a part of the file")


@dataclass(frozen=True)
class _Transfer:
    """One file's download. `deadline` is on the clock of `time.monotonic`."""

    url: str
    target: Path
    known: Validators
    patience: Patience
    deadline: float
    largest_bytes: int

    @property
    def _part(self) -> Path:
        return Path(f"{self.target}.part")

    @property
    def _note(self) -> Path:
        return Path(f"{self.target}.part.note")

    def _store(self, response: requests.Response) -> Validators | None:
        if response.status_code == 304 and self.known:
            return None
        _check_status(response, self._part, self.patience.attempts)
        validators = {"url": self.url} | {
            name: response.headers[name] for name in ("ETag", "Last-Modified") if name in response.headers
        }
        try:
            _save(response, self._part, self.deadline, self.largest_bytes)
            _check_complete(response, self._part)
        except BaseException:
            # Resume only if the partial file's hash matches.
            if self._part.is_file() and "Content-Encoding" not in response.headers:
                write_note(self._note, validators | {"sha256": Container(self._part).sha256})
            raise
        self._part.replace(self.target)
        self._note.unlink(missing_ok=True)
        return validators

    def run(self, retry: Retry) -> Validators | None:
        """Request the file, and again for the rest of it if its body breaks off."""
        headers = _request_headers(self.url, self._part, self._note, self.known)
        with requests.Session() as session:
            for scheme in ("http://", "https://"):
                session.mount(scheme, HTTPAdapter(max_retries=retry))
            get = partial(
                session.get, self.url, headers=headers, stream=True, timeout=self.patience.timeout_s
            )
            with within(self.deadline - time.monotonic(), get) as response:
                try:
                    return self._store(response)
                except (ProtocolError, ReadTimeoutError) as error:
                    # The session retries only until the headers arrive, so count this failure with its own.
                    retry = (response.raw.retries or retry).increment("GET", self.url, error=error)
        retry.sleep()
        return self.run(retry)


def _as_download_error(error: Exception, patience: Patience) -> DownloadError:
    """Put a library's error in plain words."""
    if isinstance(error, requests.exceptions.ProxyError):
        return DownloadError(_PROXY_FAILED)  # Its own message can contain the proxy's password.
    if isinstance(error, requests.exceptions.SSLError):
        return DownloadError(f"the secure connection failed ({error}); {_OWN_CERTIFICATES}")
    if isinstance(error, requests.TooManyRedirects):
        return DownloadError("the server redirects in a circle")
    exhausted = error.args[0] if isinstance(error, requests.ConnectionError) else error
    if isinstance(exhausted, MaxRetryError):
        if isinstance(exhausted.reason, _IncompleteFileError):
            cause = str(exhausted.reason)
        elif isinstance(error, requests.Timeout) or isinstance(exhausted.reason, ReadTimeoutError):
            cause = f"no answer within {patience.timeout_s:g} s"
        else:
            cause = "the connection failed or was reset"
        return DownloadError(f"{cause}, in {patience.attempts} attempts")
    # These are what the libraries raise for a kind of proxy that they cannot use.
    is_unsupported = type(error) in (ValueError, requests.exceptions.InvalidSchema)
    if is_unsupported and any(proxy.lower().startswith("socks") for proxy in getproxies().values()):
        return ProxyError(_SOCKS)
    return DownloadError(f"the file cannot be fetched or saved ({error})")


def download(
    url: str,
    target: Path,
    known: Validators,
    patience: Patience,
    on_retry: OnRetry | None = None,
    largest_bytes: int = LARGEST_FILE_BYTES,
) -> Validators | None:
    """Write `target` and return its validators, or return None if the copy that `known` describes is current.

    All the attempts, and the waits between them, end within `patience.longest_transfer_s`.
    """
    deadline = time.monotonic() + patience.longest_transfer_s
    transfer = _Transfer(url, target, known, patience, deadline, largest_bytes)
    try:
        return transfer.run(retry_policy(patience, deadline, on_retry))
    except OverdueError:
        raise OutOfTimeError(f"the transfer took over {patience.longest_transfer_s:g} s") from None
    except (OSError, ValueError, HTTPError) as error:
        raise _as_download_error(error, patience) from None
