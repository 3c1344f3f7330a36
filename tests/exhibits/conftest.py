import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import daytimer as api
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from tests.constructed import saved
from tests.exhibits.reading import HOSTILE
from tests.exhibits.visitor import program
from tests.invented import HEADER


@pytest.fixture(scope="session")
def hostile_dir(tmp_path_factory):
    """A warehouse of invented stations whose names are markup."""
    folder = tmp_path_factory.mktemp("hostile")
    quoted = ['"' + text.replace('"', '""') + '"' for text in HOSTILE]
    lines = [f"{HEADER},licensee", f"9,../../<b>$A$,660,US,NY,{quoted[0]},A,50,50,,,40.9,-73.8,{quoted[1]}"]
    lines += [
        f"{k + 1},../{k}=X,660,US,GA,{text},D,1,,,,{31 + k},-84,{text}" for k, text in enumerate(quoted)
    ]
    build_run(RunRequest(folder, (saved(folder / "in", {"=1+1.csv": "\n".join(lines) + "\n"}),)))
    return folder


@pytest.fixture(scope="module")
def chromium():
    path = program("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as launched:
        yield launched


@pytest.fixture
def browser(chromium):
    yield chromium
    for context in chromium.contexts:
        context.close()


@pytest.fixture(scope="session")
def site(sample_dir, tmp_path_factory):
    return api.site(sample_dir, out=tmp_path_factory.mktemp("site")).parent


@pytest.fixture(scope="session")
def national_site(national_dir, tmp_path_factory):
    return api.site(national_dir, out=tmp_path_factory.mktemp("national_site"), with_own_tables=True).parent


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def served(site):
    """Serve the site from a subfolder of the host's root, as many static hosts do."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()
