"""Checks that each enabled source answers and is understood, without downloading it."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from am_study.settings import FILE_NAME, UserSettings
from am_study.wording import counted
from ingest import builtin
from ingest.download import probe
from ingest.download.deadline import DeadlineError, call_with_time_limit
from ingest.download.errors import DownloadError, MissingFileError, OutOfTimeError, ProxyError
from ingest.download.page_check import PageError, antennas_in_force, check_page, records_text
from ingest.download.pages import SOURCE as PAGES
from ingest.download.problems import ParseProblem, write_report
from ingest.download.rate_limit import RetryPolicy
from ingest.download.remotes import FM_SOURCE, STATION_SOURCES, Remote
from ingest.download.transfer import download_start
from ingest.ledger import Row
from ingest.read import read_all
from ingest.readers.page_text import MAX_PAGE_CHARACTERS
from ingest.recognize import find_sources

# The sources are tried at the same time. At most two steps follow one another, so the check ends within a minute.
_STEP_LIMIT_S = 22.0
_WITHOUT_IT = {
    "am_query": "Without it, a refresh needs another station list, and fetches no new licenses from this one.",
    "lms": "Without it, a refresh relies on AM Query and the station pages.",
    "cdbs": "Without it, towers come only from the station pages and LMS.",
    FM_SOURCE: "Without it, FM service is not counted.",
    "m3": "Without it, the built-in map is used.",
    "census": "Without it, people are counted by town, which is less accurate.",
    "counties": "Without it, the built-in county names are used.",
    PAGES: "Without them, a directional station that no other source describes is modeled as a single tower.",
}


@dataclass(frozen=True)
class SourceCheck:
    """The result of one small request to a source.

    Attributes
    ----------
    source : str
        Its name in `[addresses]`.
    works : bool
        Whether it answered, with something that daytimer understood.
    finding : str
        What came back.
    advice : str
        What to do if it does not work, and otherwise an empty string.
    excerpt : str
        The start of an answer that was not understood, and otherwise an empty string.
    """

    source: str
    works: bool
    finding: str
    advice: str = ""
    excerpt: str = ""

    @property
    def lists_stations(self) -> bool:
        return self.source in STATION_SOURCES


def _advice(source: str, error: Exception, data_dir: Path) -> str:
    settings_file = data_dir / FILE_NAME
    status = getattr(error, "status", None)
    if not isinstance(error, DownloadError):
        return (
            "If the answer is a login or error page, ask your network's administrator to allow the address. "
            "Otherwise the format may have changed; please report it."
        )
    if isinstance(error, ProxyError) or "proxy" in str(error) or "certificate" in str(error):
        return "Correct that setting, and check again."
    if isinstance(error, MissingFileError):
        return f"The address may have changed. Set the new one as `{source}` under [addresses] in {settings_file}."
    if status in (401, 403):
        by_hand = (
            "save the pages from a browser and give them with --source"
            if source == PAGES
            else (
                f"save its files from a browser in {data_dir / 'manual' / source}; a refresh lists their addresses"
            )
        )
        return f"The server refuses this program or this network. Try another network, or {by_hand}."
    if status or isinstance(error, OutOfTimeError) or "no answer" in str(error):
        return "The server may be busy or slow. A refresh waits longer and retries, so check again later."
    return "Check that this machine can reach the server. If your network has a proxy, set HTTPS_PROXY."


def _failure(source: str, error: Exception, data_dir: Path) -> SourceCheck:
    advice = f"{_advice(source, error, data_dir)} {_WITHOUT_IT[source]}"
    return SourceCheck(source, False, str(error), advice, getattr(error, "excerpt", ""))


def _first_bytes(remote: Remote, retry_policy: RetryPolicy) -> tuple[bytes, str]:
    """Return the start of a source, and the words for how it arrived."""
    try:
        try:
            return call_with_time_limit(_STEP_LIMIT_S, lambda: probe.first_bytes(remote, retry_policy)), ""
        except DeadlineError:
            raise OutOfTimeError(f"no answer within {_STEP_LIMIT_S:g} s") from None
    except DownloadError as error:
        ftp = None if isinstance(error, ProxyError) else remote.by_ftp()
        if ftp is None:
            raise
        try:
            return probe.first_bytes_by_ftp(ftp, retry_policy), f" by FTP (by HTTP, {error})"
        except DownloadError as ftp_error:
            raise type(error)(f"{error}, and FTP failed too: {ftp_error}", error.status) from None


def _check_source(
    remote: Remote, retry_policy: RetryPolicy, data_dir: Path
) -> tuple[SourceCheck, Sequence[Row]]:
    """Check one source, and also return any licenses that were read."""
    try:
        content, route = _first_bytes(remote, retry_policy)
        parsed = probe.read_start(remote, content)
    except (DownloadError, probe.UnexpectedContentError) as error:
        return _failure(remote.name, error, data_dir), ()
    if parsed is None:
        return SourceCheck(remote.name, True, f"the file is available{route}; its contents were not read"), ()
    rows = counted(sum(parsed.ledger.rows_read.values()), "row")
    return SourceCheck(remote.name, True, f"{rows} arrived, in a format that was understood"), parsed.licenses


def _directional_station(licenses: Sequence[Row]) -> Row | None:
    return next((row for row in licenses if row["directional"] and row["country"] == "US"), None)


def _check_page(
    address: str, licenses: Sequence[Row], retry_policy: RetryPolicy, data_dir: Path
) -> SourceCheck:
    """Check the page of a directional station from the list, or from the built-in sample if no list arrived."""
    station = _directional_station(licenses) or _directional_station(
        read_all(find_sources([builtin.SAMPLE])).licenses
    )
    assert station is not None
    facility_id = station["facility_id"]
    subject = f"the page of {station['call_sign']} (facility {facility_id})"
    try:
        content = download_start(
            address.replace("{facility_id}", str(facility_id)), MAX_PAGE_CHARACTERS, retry_policy
        )
        text = records_text(content)
        check_page(facility_id, text, [station] if station in licenses else [])
        towers = max(len(antenna.towers) for antenna in antennas_in_force(facility_id, text))
        if towers < 2:
            raise PageError("no array of towers was found on it", text)
    except (DownloadError, PageError) as error:
        verb = "was not understood" if isinstance(error, PageError) else "did not arrive"
        failure = replace(_failure(PAGES, error, data_dir), finding=f"{subject} {verb}: {error}")
        if licenses:
            return failure
        return replace(
            failure, advice=f"No list arrived, so this station may be out of date. {failure.advice}"
        )
    return SourceCheck(PAGES, True, f"{subject} was understood, with an array of {towers} towers")


def check_sources(settings: UserSettings, data_dir: Path) -> list[SourceCheck]:
    """Check every enabled source. Nothing is saved, except a report on any answer that was not understood."""
    limit_s = min(settings.download.timeout_s, _STEP_LIMIT_S)
    retry_policy = RetryPolicy(attempts=1, timeout_s=limit_s, longest_transfer_s=_STEP_LIMIT_S)
    remotes = settings.remotes()
    with ThreadPoolExecutor(len(remotes) + 1) as pool:
        pending = {
            remote.name: pool.submit(_check_source, remote, retry_policy, data_dir) for remote in remotes
        }
        pages = []
        if address := settings.address_of(PAGES):
            licenses = pending["am_query"].result()[1] if "am_query" in pending else ()
            pages.append(_check_page(address, licenses, retry_policy, data_dir))
        checks = [*(future.result()[0] for future in pending.values()), *pages]
    if problems := [ParseProblem(each.source, each.finding, each.excerpt) for each in checks if each.excerpt]:
        data_dir.mkdir(parents=True, exist_ok=True)
        saved = f" What arrived is saved in {write_report(data_dir, problems)}."
        checks = [replace(each, advice=each.advice + saved) if each.excerpt else each for each in checks]
    return checks
