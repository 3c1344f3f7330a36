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

from ingest.download.deadline import DeadlineError, call_with_time_limit, stream_with_time_limit
from ingest.download.errors import DownloadError, MissingFileError, OutOfTimeError, ProxyError
from ingest.download.notes import read_note, write_note
from ingest.download.rate_limit import RetryPolicy
from ingest.download.retry import BUSY_STATUSES, OnRetry, build_retry
from ingest.files import MAX_FILE_BYTES, Container

_SOCKS_MESSAGE = (
    "the SOCKS proxy in the environment cannot be used: install PySocks beside daytimer (`pip install pysocks`) and "
    "write the proxy as socks5h://HOST:PORT, or specify an HTTP proxy in HTTPS_PROXY and HTTP_PROXY"
)
_LOGIN_ADVICE = "set HTTPS_PROXY and HTTP_PROXY to http://USER:PASSWORD@HOST:PORT"
_PROXY_FAILED = (
    "the proxy (see HTTPS_PROXY, HTTP_PROXY and ALL_PROXY) did not answer, or refused; if it needs a login, "
    f"{_LOGIN_ADVICE}"
)
_CERTIFICATE_ADVICE = (
    "if your network has its own certificate authority, set REQUESTS_CA_BUNDLE to its certificate file"
)
Validators = dict[str, str]


class _IncompleteFileError(ProtocolError):
    """The response ended normally, but did not complete the file."""


def _session(retry: Retry) -> requests.Session:
    session = requests.Session()
    # Compression would make byte offsets useless for resuming.
    session.headers.update({"User-Agent": f"daytimer/{version('daytimer')}", "Accept-Encoding": "identity"})
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retry))
    return session


def _request_headers(url: str, part: Path, note: Path, cached: Validators) -> dict[str, str]:
    partial_note = read_note(note)
    etag = partial_note.get("ETag", "")
    # If-Range needs a strong ETag, which starts with a quotation mark.
    validator = etag if etag.startswith('"') else partial_note.get("Last-Modified")
    has_partial_file = partial_note.get("url") == url and part.is_file() and part.stat().st_size
    if validator and has_partial_file and partial_note["sha256"] == Container(part).sha256:
        return {"Range": f"bytes={part.stat().st_size}-", "If-Range": validator}
    conditions = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
    return {
        request_header: cached[name]
        for name, request_header in conditions.items()
        if name in cached and cached.get("url") == url
    }


def _save(response: requests.Response, part: Path, deadline: float, max_bytes: int) -> None:
    with part.open("ab" if response.status_code == 206 else "wb") as file:
        for chunk in stream_with_time_limit(deadline - time.monotonic(), response.raw):
            file.write(chunk)
            if max(file.tell(), response.raw.length_remaining or 0) > max_bytes:
                raise DownloadError(f"the file is over the limit of {max_bytes:,} bytes")


def _in_attempts(cause: str, attempts: int) -> str:
    return f"{cause}, in {attempts} attempts" if attempts > 1 else cause


def _check_status(response: requests.Response, attempts: int) -> None:
    """Raise DownloadError unless the response is all or part of the file."""
    status = response.status_code
    message = f"the server answered {status} {response.reason}"
    if status in BUSY_STATUSES:
        raise DownloadError(_in_attempts(message, attempts), status)
    if status == 404:
        raise MissingFileError(message, status)
    if status == 407:
        raise ProxyError(f"the proxy asks for a login: {_LOGIN_ADVICE}")
    if status not in (200, 206):
        raise DownloadError(message, status)


def _check_resumed(response: requests.Response, part: Path) -> None:
    """Discard the partial file, and raise, if the server did not continue it from the requested byte."""
    status = response.status_code
    requested_range = str(response.request.headers.get("Range", "")).replace("=", " ")
    is_requested_range = requested_range and response.headers.get("Content-Range", "").startswith(
        requested_range
    )
    if status == 416 or (status == 206 and not is_requested_range):
        part.unlink(missing_ok=True)
        raise _IncompleteFileError("the server could not resume the transfer")


def _check_complete(response: requests.Response, part: Path) -> None:
    size_bytes = part.stat().st_size
    total_bytes = response.headers.get("Content-Range", "").rpartition("/")[2]
    if not size_bytes:
        raise _IncompleteFileError("the server sent an empty file")
    if response.status_code == 206 and total_bytes.isdecimal() and int(total_bytes) != size_bytes:
        raise _IncompleteFileError("the server sent only a part of the file")


@dataclass(frozen=True)
class _Transfer:
    """One file's download. `deadline` is a `time.monotonic` value."""

    url: str
    target: Path
    cached: Validators
    retry_policy: RetryPolicy
    deadline: float
    max_bytes: int

    @property
    def _part(self) -> Path:
        return Path(f"{self.target}.part")

    @property
    def _note(self) -> Path:
        return Path(f"{self.target}.part.note")

    def _store(self, response: requests.Response) -> Validators | None:
        if response.status_code == 304 and self.cached:
            return None
        _check_resumed(response, self._part)
        _check_status(response, self.retry_policy.attempts)
        validators = {"url": self.url} | {
            name: response.headers[name] for name in ("ETag", "Last-Modified") if name in response.headers
        }
        try:
            _save(response, self._part, self.deadline, self.max_bytes)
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
        """Request the file. If the body is interrupted, retry and request the rest of it."""
        headers = _request_headers(self.url, self._part, self._note, self.cached)
        with _session(retry) as session:
            get = partial(
                session.get, self.url, headers=headers, stream=True, timeout=self.retry_policy.timeout_s
            )
            with call_with_time_limit(self.deadline - time.monotonic(), get) as response:
                try:
                    return self._store(response)
                except (ProtocolError, ReadTimeoutError) as error:
                    # The session retries only until the headers arrive, so add this failure to its count.
                    retry = (response.raw.retries or retry).increment("GET", self.url, error=error)
        retry.sleep()
        return self.run(retry)


def _as_download_error(error: Exception, retry_policy: RetryPolicy) -> DownloadError:
    """Convert a library's exception to a DownloadError with a plain message."""
    if isinstance(error, requests.exceptions.ProxyError):
        return DownloadError(_PROXY_FAILED)  # Its own message can contain the proxy's password.
    if isinstance(error, requests.exceptions.SSLError):
        return DownloadError(f"the secure connection failed ({error}); {_CERTIFICATE_ADVICE}")
    if isinstance(error, requests.TooManyRedirects):
        return DownloadError("the server redirects in a loop")
    exhausted = error.args[0] if isinstance(error, requests.ConnectionError) else error
    if isinstance(exhausted, MaxRetryError):
        if isinstance(exhausted.reason, _IncompleteFileError):
            cause = str(exhausted.reason)
        elif isinstance(error, requests.Timeout) or isinstance(exhausted.reason, ReadTimeoutError):
            cause = f"no answer within {retry_policy.timeout_s:g} s"
        else:
            cause = "the connection failed or was reset"
        return DownloadError(_in_attempts(cause, retry_policy.attempts))
    # These are what the libraries raise for a kind of proxy that they cannot use.
    is_unsupported = type(error) in (ValueError, requests.exceptions.InvalidSchema)
    if is_unsupported and any(proxy.lower().startswith("socks") for proxy in getproxies().values()):
        return ProxyError(_SOCKS_MESSAGE)
    return DownloadError(f"the file cannot be fetched or saved ({error})")


def download(
    url: str,
    target: Path,
    cached: Validators,
    retry_policy: RetryPolicy,
    on_retry: OnRetry | None = None,
    max_bytes: int = MAX_FILE_BYTES,
) -> Validators | None:
    """Write `target` and return its validators, or return None if the copy that `cached` describes is current.

    All the attempts, and the waits between them, end within `retry_policy.longest_transfer_s`.
    """
    deadline = time.monotonic() + retry_policy.longest_transfer_s
    transfer = _Transfer(url, target, cached, retry_policy, deadline, max_bytes)
    try:
        return transfer.run(build_retry(retry_policy, deadline, on_retry))
    except DeadlineError:
        raise OutOfTimeError(f"the transfer took over {retry_policy.longest_transfer_s:g} s") from None
    except (OSError, ValueError, HTTPError) as error:
        raise _as_download_error(error, retry_policy) from None


def download_start(url: str, max_bytes: int, retry_policy: RetryPolicy) -> bytes:
    """Request only the first bytes of a file, and hang up if the server sends more. Raises DownloadError."""
    limit_s = retry_policy.longest_transfer_s

    def read() -> bytes:
        headers = {"Range": f"bytes=0-{max_bytes - 1}"}
        with (
            _session(build_retry(retry_policy, time.monotonic() + limit_s, None)) as session,
            session.get(url, headers=headers, stream=True, timeout=retry_policy.timeout_s) as response,
        ):
            _check_status(response, retry_policy.attempts)
            return response.raw.read(max_bytes, decode_content=True)

    try:
        return call_with_time_limit(limit_s, read)
    except DeadlineError:
        raise OutOfTimeError(f"no answer within {limit_s:g} s") from None
    except (OSError, ValueError, HTTPError) as error:
        raise _as_download_error(error, retry_policy) from None
