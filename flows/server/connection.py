"""Connects a command's flows to a Prefect server: the user's own, or else a temporary one on this machine."""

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

from am_study.console import spinner, warn
from flows.server.temporary import running_server

_LOCAL_HOSTS = ("127.0.0.1", "localhost", "::1")
_HEALTH_CHECK_TIMEOUT_S = 5


@contextmanager
def _bypass_proxy() -> Iterator[None]:
    """Bypass any proxy for this machine, which a proxy cannot reach.

    Prefect reads proxy settings from the environment.
    """
    # The system's proxy settings are ignored once any proxy variable is set, so copy them into the environment.
    proxies = urllib.request.getproxies()
    # With `*` in the list, httpx skips proxy setup, which fails for SOCKS. Downloads treat `*` as a host name.
    proxies["no"] = "*" if proxies.get("no") == "*" else ",".join([*_LOCAL_HOSTS, "*", proxies.get("no", "")])
    before = {f"{scheme}_proxy": os.environ.get(f"{scheme}_proxy") for scheme in proxies}
    os.environ.update({f"{scheme}_proxy": address for scheme, address in proxies.items()})
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name)
            else:
                os.environ[name] = value


def bypass_proxy_if_local(url: str) -> AbstractContextManager[None]:
    """Return a context in which Prefect's clients and their child processes bypass any proxy if the server is local."""
    return _bypass_proxy() if urlsplit(url).hostname in _LOCAL_HOSTS else nullcontext()


def _is_responding() -> bool:
    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
        return get_client({"timeout": _HEALTH_CHECK_TIMEOUT_S}, sync_client=True).api_healthcheck() is None


def _report_unreachable(url: str) -> None:
    """Report that the configured server does not respond.

    An environment variable was set on purpose, so that is an error. A profile has usually just been forgotten, so
    that is only a warning.
    """
    message = f"no Prefect server responds at {url}"
    context = get_settings_context()
    if os.environ.get("PREFECT_API_URL"):
        raise ConnectionError(f"{message}, the address in PREFECT_API_URL. Start it, or unset that variable")
    origin = f"the Prefect profile {context.profile.name!r} in {context.settings.profiles_path}"
    if url not in context.profile.settings.values():
        origin = "a prefect.toml, pyproject.toml or .env file in this folder"
    warn(
        f"warning: {message}, the address in {origin}, so a temporary server is used. "
        "Start that server, or remove the setting with `prefect config unset PREFECT_API_URL`."
    )


@contextmanager
def prefect_server() -> Iterator[None]:
    """Run the enclosed flows on the configured server, or on a temporary one if that is not available."""
    settings = get_current_settings()
    if url := settings.api.url:
        with bypass_proxy_if_local(url):
            if _is_responding():
                yield
                return
        _report_unreachable(url)
    with spinner("Waiting for Prefect's server"):
        address = running_server(settings.home, ignore_early_server=bool(url))
    with _bypass_proxy(), temporary_settings({PREFECT_API_URL: address}):
        yield
