import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter

from flows.prefect_defaults import DEFAULTS

import pytest

from daytimer._hidden import PACKAGES
from scripts.make_reference_pages import DOCS, PAGES


@pytest.mark.parametrize("page", PAGES)
def test_generated_pages_are_current(page):
    assert (DOCS / page).read_text(encoding="utf-8") == PAGES[page](), (
        "run python -m scripts.make_reference_pages"
    )


ROOT = DOCS.parents[1]
MAY_IMPORT = {
    "am_engine": set(),
    "data_contracts": set(),
    "ingest": {"am_engine", "data_contracts"},
    "warehouse": {"data_contracts"},
    "am_study": {"am_engine", "data_contracts", "ingest", "warehouse"},
    "exhibits": {"am_study"},
    "flows": {"am_engine", "data_contracts", "ingest", "warehouse", "am_study", "exhibits"},
    "daytimer": {"am_engine", "data_contracts", "ingest", "warehouse", "am_study", "exhibits", "flows"},
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for package in MAY_IMPORT
    for path in (ROOT / package).rglob("*.py")
}


def imports_of(module):
    """The modules that one names in any import statement, also inside a function or for type checking."""
    found = set()
    for node in ast.walk(MODULES[module]):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else node.module for name in inner}
    return found


def modules_in(package):
    return {module for module in MODULES if f"{module}.".startswith(f"{package}.")}


def imported_by(package):
    return {name.split(".")[0] for module in modules_in(package) for name in imports_of(module)}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    ours = {*MAY_IMPORT, "benchmarks", "scripts", "tests"}
    assert imported_by(package) & ours - {package} <= MAY_IMPORT[package]
    assert ("prefect" in imported_by(package)) == (package == "flows")


def test_ingest_uses_the_engine_only_to_decode_text():
    imported = {name for module in modules_in("ingest") for name in imports_of(module)}
    assert {name for name in imported if name.startswith("am_engine")} == {"am_engine.decoding"}


def test_every_package_is_shipped_type_checked_and_guarded():
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]
    assert (
        set(tools["hatch"]["build"]["targets"]["wheel"]["packages"])
        == set(MAY_IMPORT)
        == {"daytimer", *PACKAGES}
    )
    assert set(tools["mypy"]["files"]) >= set(MAY_IMPORT)


def test_what_needs_no_prefect_leaves_the_environment_alone(sample_dir):
    script = """import os, sys
before = dict(os.environ)
import daytimer
daytimer.what_if("WMIC", sys.argv[1], antenna=sys.argv[2])
daytimer.design, daytimer.exhibit, daytimer.site, daytimer.run
print(os.environ.keys() - before.keys() - {"_RJEM_MALLOC_CONF", "POLARS_ALLOW_FORKING_THREAD"})"""
    usual = {name: value for name, value in os.environ.items() if name not in DEFAULTS}
    line = [sys.executable, "-c", script, sample_dir, ROOT / "tests/data/misread/towers_rule_headings.csv"]
    assert subprocess.check_output(line, env=usual, text=True) == "set()\n"


def test_no_import_circles():
    # Raises a CycleError that names the circle.
    order = TopologicalSorter(
        {module: imports_of(module) & MODULES.keys() for module in MODULES}
    ).static_order()
    assert set(order) == set(MODULES)


def test_the_engine_needs_no_network_or_database():
    assert not imported_by("am_engine") & {"duckdb", "requests", "urllib", "socket"}


@pytest.mark.parametrize(
    "words", [["--help"], ["sql", "net_change"], ["station", "WMIC"], ["compare"], ["try", "WMIC"]]
)
def test_quick_commands_import_no_heavy_package(sample_dir, words):
    command = [sys.executable, "-X", "importtime", "-m", "daytimer", *words]
    ran = subprocess.run(
        command,
        env=os.environ | {"DAYTIMER_DATA": str(sample_dir)},
        capture_output=True,
        text=True,
        check=True,
    )
    modules = {line.rsplit("|", 1)[-1].strip() for line in ran.stderr.splitlines()}
    assert "duckdb" in modules
    assert not modules & {"prefect", "great_expectations", "matplotlib", "openpyxl.workbook", "pyproj.crs"}


def test_a_run_with_nothing_changed_starts_neither_prefect_nor_the_engine(sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    command = [sys.executable, "-X", "importtime", "-m", "daytimer", "run", "--data-dir", tmp_path]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "Nothing has changed since run 1" in said
    modules = {line.rsplit("|", 1)[-1].strip() for line in said.splitlines()}
    assert not modules & {"prefect", "great_expectations", "numba"}


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *DOCS.parent.rglob("*.md")]:
        for target, anchor in re.findall(
            r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            headings = (
                re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE) if anchor else [""]
            )
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], (
                page.name,
                anchor,
            )
