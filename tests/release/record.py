"""Records what a release wrote and offered. It runs on the release's own code; see README.md beside it."""

import json
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import surface

import am_engine
import daytimer as api
from am_engine.rules.scenario import built_in_names
from am_study.settings import UserSettings
from daytimer import built_in_ground, operations_of, read_inputs, what_if
from ingest.builtin import SAMPLE
from ingest.download.remotes import COMPANIONS, REMOTES
from tests.constructed import WFLF, am_query_text, cdbs_tables, saved, zipped
from tests.constructed_pages import served_pages
from tests.fake_fcc import FakeFcc
from warehouse.queries import named_queries
from warehouse.store import open_warehouse

OUT = Path(__file__).parent / api.__version__
# What the docs name in prose, what those take and give, and the errors that they raise.
ALSO_PUBLIC = (
    "flows.run:run_flow",
    "flows.refresh:refresh_flow",
    "flows.sweep:sweep_flow",
    "flows.exhibit:exhibits_flow",
    "flows.design:design_flow",
    "flows.site:site_flow",
    "flows.request:RunRequest",
    "am_engine.rss:Rss",
    "am_engine.skywave:SkywavePath",
    "warehouse.store:WarehouseError",
    "ingest.files:InputError",
    "data_contracts.schema:ContractError",
)
VALUES = (
    "SELECT scenario, permitted_w, binding_call_sign FROM night_power WHERE call_sign = 'WMIC' ORDER BY 1",
    "SELECT scenario, gain_w FROM night_gains WHERE call_sign = 'WUMY' ORDER BY 1",
    "SELECT scenario, permitted_w FROM day_power WHERE call_sign = 'WESC' ORDER BY 1",
    "SELECT call_sign, subject, item, old_value, new_value FROM changes WHERE subject = 'licence' ORDER BY ALL",
    "SELECT run_id, version, command FROM runs ORDER BY 1",
)
PAGES = "/page/{facility_id}"
SWEEP = 'name = "old"\nextends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [1, 2]\n'
ADDED = 'name = "added"\nextends = "alt_2"\n[class_a]\nnight_contour_mv_m = 1\n'
OWN_TABLES = {
    "measured.csv": "facility_id,azimuth_deg,distance_km,conductivity_ms_m\n59026,90,20,2\n",
    "peps.csv": "pep_call_sign,frequency_khz\nWFAN,660\nWCCO,830\n",
    "monitors.csv": "facility_id,monitor_latitude,monitor_longitude\n59026,43.4,-82.8\n",
}


def daytimer(data_dir, *words):
    subprocess.run([sys.executable, "-m", "daytimer", *map(str, words), "--data-dir", data_dir], check=True)


def invented_census(operations):
    """Three centers of 1,000 people north of each US transmitter, all in one invented county."""
    sites = sorted({(o["latitude"], o["longitude"]) for o in operations if o["country"] == "US"})
    centers = [
        f"26,999,{tract:06},{group},1000,{latitude + north:+.6f},{longitude:+011.6f}\n"
        for tract, (latitude, longitude) in enumerate(sites)
        for group, north in enumerate((0.01, 0.1, 0.6), 1)
    ]
    return "STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n" + "".join(centers)


def write_data(data_dir, scratch):
    """A run on the sample, a refresh in which WESC's power differs, an added scenario, designs, and a sweep."""
    daytimer(data_dir, "run", "--source", SAMPLE)
    operations = [
        o | {"power_w": 4000.0} if o["call_sign"] == "WESC" else o
        for o in read_inputs()["operations"].to_dicts()
    ]
    unusable = operations[0] | {"facility_id": 999_999, "call_sign": "TEST", "frequency_khz": 99}
    arrays = [
        WFLF | {"period": "day", "application_id": 71, "augmentations": [(90, 20, 4500)]},
        WFLF | {"period": "night", "application_id": 72},
    ]
    with FakeFcc() as fcc:
        fcc.files |= {
            "/amq": am_query_text([*operations, *arrays, unusable]).encode(),
            "/cdbs": zipped(cdbs_tables(arrays)),
            "/census": invented_census(operations).encode(),
            "/counties": b"STATEFP,COUNTYFP,COUNAME,STNAME\n26,999,Invented,Michigan\n",
        }
        fcc.files |= served_pages(operations)
        paths = {"am_query": "/amq", "cdbs": "/cdbs", "census": "/census", "counties": "/counties"}
        fcc.write_settings(data_dir, station_pages=PAGES, **paths)
        daytimer(data_dir, "refresh", "--for", "WMIC", "--source", saved(scratch / "own", OWN_TABLES))
        fcc.shutdown()
    daytimer(data_dir, "run", "--add", saved(scratch, {"added.toml": ADDED}) / "added.toml")
    daytimer(data_dir, "design", "--daytimers")
    daytimer(data_dir, "sweep", saved(scratch, {"old.toml": SWEEP}) / "old.toml")


def pack(data_dir, member, name):
    def without_owner(entry):
        return entry.replace(uid=0, gid=0, uname="", gname="", deep=False)

    with tarfile.open(OUT / name, "w:xz", preset=9) as archive:
        archive.add(data_dir / member, member, filter=without_owner)


def offered(data_dir, connection):
    page = next(Path("docs").rglob("python.md")).read_text(encoding="utf-8")
    manual = "".join(path.read_text(encoding="utf-8") for path in Path("docs").rglob("*.md"))
    imports = [
        f"{module}:{name}"
        for module, names in re.findall(r"^from ([\w.]+) import (.*)", page, re.MULTILINE)
        for name in names.split(", ")
    ]
    exported = (f"{package.__name__}:{name}" for package in (am_engine, api) for name in package.__all__)
    names = {*imports, *ALSO_PUBLIC, *exported} - {"daytimer:__version__"}
    inputs, tried = read_inputs(), what_if("WUMY", data_dir, night_w=100)
    arguments = (operations_of(inputs), built_in_ground(), [am_engine.load_scenario("alt_1")], [660])
    frames = {
        "read_inputs": inputs,
        "what_if": {name: frame for name, frame in vars(tried).items() if hasattr(frame, "columns")},
        "study_night": am_engine.study_night(*arguments),
        "study_power": am_engine.study_power(*arguments),
    }
    return {
        "commands": surface.commands(),
        "environment": sorted(set(re.findall(r"\b(?:DAYTIMER_DATA|(?:NUMBA|PREFECT)_\w+)", manual))),
        "python": {name: surface.python_name(name) for name in sorted(names)},
        "frames": {call: {name: f.columns for name, f in found.items()} for call, found in frames.items()},
        "examples": re.findall(r"```python\n(.*?)```", page, re.DOTALL),
        "settings": UserSettings().model_dump(mode="json"),
        "addresses": [*(remote.name for remote in REMOTES), *COMPANIONS],
        "scenario_settings": surface.settings(am_engine.Scenario),
        "scenarios": {
            name: am_engine.load_scenario(name).model_dump(mode="json") for name in built_in_names()
        },
        "queries": {name: connection.sql(query.sql).columns for name, query in named_queries().items()},
        "columns": surface.columns(connection),
    }


def stored(connection):
    return {
        "tables": {
            table: surface.contents(connection, table, names)
            for table, names in surface.columns(connection).items()
        },
        "values": {query: connection.sql(query).fetchall() for query in VALUES},
    }


def save(name, sections):
    """As JSON, with one line an entry."""

    def lines(entries):
        if isinstance(entries, list):
            return "[\n" + ",\n".join(f"  {json.dumps(entry)}" for entry in entries) + "\n ]"
        return "{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n }"

    text = ",\n".join(f" {json.dumps(title)}: {lines(entries)}" for title, entries in sections.items())
    (OUT / name).write_text("{\n" + text + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        data_dir = Path(folder) / "data"
        OUT.mkdir()
        write_data(data_dir, Path(folder))
        pack(data_dir, "daytimer.duckdb", "warehouse.tar.xz")
        pack(data_dir, "snapshots", "snapshot.tar.xz")
        with open_warehouse(data_dir) as connection:
            save("offered.json", offered(data_dir, connection))
            save("stored.json", stored(connection))
