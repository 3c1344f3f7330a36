"""The Prefect server that a command's flows report to: the user's own, or else a temporary one on this machine."""

import os
import urllib.request
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from urllib.parse import urlsplit

import flows.prefect_defaults  # noqa: F401

from prefect import get_client
from prefect.context import get_settings_context
from prefect.settings import (
    PREFECT_API_URL,
    PREFECT_CLIENT_MAX_RETRIES,
    get_current_settings,
    temporary_settings,
)

from am_study.console import warn, working
from flows.server.temporary import running_server

_THIS_MACHINE = ("127.0.0.1", "localhost", "::1")
_ANSWER_S = 5


@contextmanager
def _direct_to_this_machine() -> Iterator[None]:
    """A proxy cannot reach a server on this machine. Prefect's clients learn that only from the environment."""
    # A proxy in the system's settings is overlooked once any variable names one, so it is put there too.
    proxies = urllib.request.getproxies()
    # With `*` in the list, httpx sets up no proxy at all, which it cannot for SOCKS. Downloads take it for a name.
    proxies["no"] = (
        "*" if proxies.get("no") == "*" else ",".join([*_THIS_MACHINE, "*", proxies.get("no", "")])
    )
    before = {f"{scheme}_proxy": os.environ.get(f"{scheme}_proxy") for scheme in proxies}
    os.environ.update({f"{scheme}_proxy": address for scheme, address in proxies.items()})
    try:
        yield
    finally:
        for name, value in before.items():
            os.environ.pop(name) if value is None else os.environ.update({name: value})


def reaching(url: str) -> AbstractContextManager[None]:
    """Within this, Prefect's clients and their child processes bypass any proxy if the server is on this machine."""
    return _direct_to_this_machine() if urlsplit(url).hostname in _THIS_MACHINE else nullcontext()


def _is_answering() -> bool:
    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
        return get_client({"timeout": _ANSWER_S}, sync_client=True).api_healthcheck() is None


def _say_unreachable(url: str) -> None:
    """A variable was set on purpose, so it stops the command. A profile has mostly been forgotten."""
    said, context = f"no Prefect server answers at {url}", get_settings_context()
    if os.environ.get("PREFECT_API_URL"):
        raise ConnectionError(f"{said}, which PREFECT_API_URL names. Start it, or unset that variable")
    where = f"the Prefect profile {context.profile.name!r} in {context.settings.profiles_path}"
    if url not in context.profile.settings.values():
        where = "a prefect.toml, pyproject.toml or .env file in this folder"
    warn(
        f"warning: {said}, which {where} names, so a temporary one is used. "
        "Start that server, or forget it with `prefect config unset PREFECT_API_URL`."
    )


@contextmanager
def on_server() -> Iterator[None]:
    """Flows that are run within this have a server that is up."""
    settings = get_current_settings()
    if url := settings.api.url:
        with reaching(url):
            if _is_answering():
                yield
                return
        _say_unreachable(url)
    with working("Waiting for Prefect's server"):
        address = running_server(settings.home, is_early_one_unfit=bool(url))
    with _direct_to_this_machine(), temporary_settings({PREFECT_API_URL: address}):
        yield
