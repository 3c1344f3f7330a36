"""Converts the `[download]` settings to a `urllib3.Retry`."""

import time
from collections.abc import Callable
from contextlib import suppress

from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import InvalidHeader

from ingest.download.errors import DownloadError, OutOfTimeError
from ingest.download.rate_limit import RetryPolicy

BUSY_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_YEAR_S = 365 * 86_400
# Called before each retry, with the HTTP status that caused it, if there was one.
OnRetry = Callable[[int | None], None]


def build_retry(retry_policy: RetryPolicy, deadline: float, on_retry: OnRetry | None) -> Retry:
    """Build the retry behavior for one file. `deadline` is a `time.monotonic` value."""

    class DeadlineRetry(Retry):
        """Overrides urllib3's waits, which have no deadline, skip the first wait, and shorten a long Retry-After."""

        def sleep(self, response: BaseHTTPResponse | None = None) -> None:
            status = self.history[-1].status
            retry_after_s = 0.0
            if on_retry:
                on_retry(status)
            if response is not None:
                with suppress(InvalidHeader):
                    retry_after_s = self.get_retry_after(response) or 0.0
            cause = f"the server answered {status} {response.reason}" if response else "the transfer failed"
            if retry_after_s > retry_policy.longest_wait_s:
                raise DownloadError(f"{cause} and asks for a wait of {retry_after_s:.0f} s", status)
            backoff_s = min(
                retry_policy.first_wait_s * 2 ** (len(self.history) - 1), retry_policy.longest_wait_s
            )
            wait_s = max(backoff_s, retry_after_s)
            if time.monotonic() + wait_s > deadline:
                raise OutOfTimeError(f"{cause}, and there is no time for another attempt", status)
            time.sleep(wait_s)

    return DeadlineRetry(
        total=retry_policy.attempts - 1,
        other=0,  # A bad certificate or a proxy's refusal would only happen again.
        status_forcelist=BUSY_STATUSES,
        raise_on_status=False,
        respect_retry_after_header=False,  # It would add 413 to the statuses that are retried.
        retry_after_max=_YEAR_S,
    )
