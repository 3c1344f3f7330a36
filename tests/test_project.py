import ast
import os
import re
import subprocess
import sys

import pytest

from scripts.make_reference_pages import DOCS, PAGES


@pytest.mark.parametrize("page", PAGES)
def test_generated_pages_are_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == PAGES[page](), (
        "run python -m scripts.make_reference_pages"
    )


MAY_IMPORT = {
    "am_engine": set(),
    "data_contracts": set(),
    "ingest": {"data_contracts"},
    "warehouse": {"data_contracts"},
    "exhibits": {"warehouse"},
    "flows": {"am_engine", "data_contracts", "ingest", "warehouse", "exhibits"},
}


def imported_by(package):
    nodes = [
        node
        for path in (DOCS.parent / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return {
        name.split(".")[0]
        for name in names + [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    }


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    ours = {*MAY_IMPORT, "benchmarks", "scripts", "tests"}
    assert imported_by(package) & ours - {package} == MAY_IMPORT[package]
    assert ("prefect" in imported_by(package)) == (package == "flows")


def test_the_engine_needs_no_network_or_database():
    assert not imported_by("am_engine") & {"duckdb", "requests", "urllib", "socket"}


@pytest.mark.parametrize("words", [["--help"], ["sql", "net_change"], ["station", "WMIC"], ["try", "WMIC"]])
def test_quick_commands_import_neither_prefect_nor_great_expectations(sample_dir, words):
    command = [sys.executable, "-X", "importtime", "-m", "flows", *words]
    ran = subprocess.run(
        command,
        env=os.environ | {"DAYTIMER_DATA": str(sample_dir)},
        capture_output=True,
        text=True,
        check=True,
    )
    modules = {line.rsplit("|", 1)[-1].strip() for line in ran.stderr.splitlines()}
    assert "duckdb" in modules
    assert not modules & {"prefect", "great_expectations"}


def test_links_between_pages_lead_somewhere():
    for page in [DOCS.parent / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
