import os
import shutil

import pytest

from flows.request import RunRequest
from flows.run import run_flow
from tests.constructed import saved
from tests.exhibits.reading import HOSTILE
from tests.invented import HEADER


@pytest.fixture(scope="session")
def hostile_dir(prefect_url, tmp_path_factory):
    """A warehouse of invented stations whose names are markup."""
    folder = tmp_path_factory.mktemp("hostile")
    quoted = ['"' + text.replace('"', '""') + '"' for text in HOSTILE]
    lines = [f"{HEADER},licensee", f"9,../../<b>$A$,660,US,NY,{quoted[0]},A,50,50,,,40.9,-73.8,{quoted[1]}"]
    lines += [
        f"{k + 1},../{k}=X,660,US,GA,{text},D,1,,,,{31 + k},-84,{text}" for k, text in enumerate(quoted)
    ]
    run_flow(RunRequest(folder, (saved(folder / "in", {"=1+1.csv": "\n".join(lines) + "\n"}),)))
    return folder


@pytest.fixture
def browser():
    if not (chromium := os.environ.get("DAYTIMER_CHROMIUM") or shutil.which("chromium")):
        pytest.skip("needs chromium on the path, or DAYTIMER_CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as launched:
        yield launched
