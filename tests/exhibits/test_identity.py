"""An owner, a state and a label mean the same however they are typed. The licensees here are invented."""

import shutil

import duckdb
import pytest

import daytimer as api
from am_study import Run, Selection
from exhibits.docket.view import Docket
from exhibits.make import Cover, group_document
from exhibits.render.document import Paragraph

pytestmark = pytest.mark.usefixtures("undrawn")
LICENSEES = {
    "WUMY": "EXAMPLE RADIO, LLC",
    "WMIC": "EXAMPLE RADIO LLC",
    "WESC": "Example Radio, L. L. C.",
    "WXIC": "PEÑA & SONS, INC.",
    "WLOY": "Pena and Sons Inc",
    "WFAN": "LAB COMMUNICATIONS",
    "WCCO": "華語廣播",
    "KFAR": "中文電台",
}


@pytest.fixture(scope="module")
def owners_dir(sample_dir, tmp_path_factory):
    folder = tmp_path_factory.mktemp("owners")
    shutil.copy(sample_dir / "daytimer.duckdb", folder)
    with duckdb.connect(folder / "daytimer.duckdb") as connection:
        connection.executemany("UPDATE stations SET licensee = $2 WHERE call_sign = $1", LICENSEES.items())
    return folder


@pytest.mark.parametrize(
    ("typed", "calls"),
    [
        ("Example Radio, LLC", {"WUMY", "WMIC", "WESC"}),
        ("example radio l.l.c.", {"WUMY", "WMIC", "WESC"}),
        ("Radio, LLC", {"WUMY", "WMIC", "WESC"}),
        ("Peña&Sons", {"WXIC", "WLOY"}),
        ("華語", {"WCCO"}),
    ],
)
def test_a_licensee_is_found_in_every_spelling(owners_dir, typed, calls):
    with Run(owners_dir) as run:
        assert {each.call_sign for each in Docket(run, Selection(licensee=typed)).stations} == calls


@pytest.mark.parametrize("typed", ["ABC", ", ."])
def test_letters_across_two_words_or_punctuation_alone_match_no_one(owners_dir, typed):
    with Run(owners_dir) as run, pytest.raises(api.WarehouseError, match="no studied"):
        Docket(run, Selection(licensee=typed))


def test_owner_sizes_use_the_same_definition(owners_dir):
    held = dict(api.sql("SELECT call_sign, stations_held FROM owner_sizes", owners_dir).rows())
    assert [held[call] for call in LICENSEES] == ["2-5"] * 5 + ["1"] * 3


def test_the_title_names_one_owner(owners_dir):
    with Run(owners_dir) as run:
        document = group_document(run, Selection(licensee="example radio"), Cover())
    assert document.title.endswith("the AM stations of EXAMPLE RADIO LLC")


@pytest.mark.slow
def test_the_sites_search_finds_every_station_of_an_owner(owners_dir, browser, tmp_path):
    page = browser.new_page(offline=True)
    page.goto(api.site(owners_dir, out=tmp_path).as_uri())
    search = "typed => matches(stationEntries(), typed).results.map(result => result.text).sort()"
    for typed in LICENSEES["WUMY"], LICENSEES["WESC"]:
        assert page.evaluate(search, typed) == ["WESC", "WMIC", "WUMY"]
    assert page.evaluate(search, "Pena and Sons") == ["WLOY", "WXIC"]


def test_a_state_is_known_by_its_name(sample_dir, tmp_path):
    by_name = api.exhibit(None, sample_dir, out=tmp_path / "name", state="michigan")[0]
    by_code = api.exhibit(None, sample_dir, out=tmp_path / "code", state="MI")[0]
    assert (by_name.name, by_name.read_bytes()) == (by_code.name, by_code.read_bytes())


def test_a_misspelled_state_is_refused_as_such(sample_dir, tmp_path):
    with pytest.raises(api.InputError, match="'Michgan' is not a US state"):
        api.exhibit(None, sample_dir, out=tmp_path, state="Michgan")


def test_a_flag_overrides_the_statement_even_with_its_default_value(sample_run, tmp_path):
    (path := tmp_path / "ours.toml").write_text('label = "Exhibit 2"\nfiler = "A client"', "utf-8")
    stated, overridden = Cover.read(None, None, None, path), Cover.read("Exhibit 1", "", None, path)
    assert (stated.label, stated.filer) == ("Exhibit 2", "A client")
    document = group_document(sample_run, Selection(state="MI"), overridden, "alt_1")
    assert (document.label, document.bylines) == ("Exhibit 1", [])
    command = (
        'daytimer exhibit --state MI --scenario alt_1 --label "Exhibit 1" --statement ours.toml --filer='
    )
    assert Paragraph(command, style="command") in document.blocks


def test_a_typed_format_overrides_the_files_ending(daytimer, sample_dir, tmp_path):
    out = tmp_path / "result.json"
    daytimer("sql", "select 7 as n", "--format", "table", "--out", out, "--data-dir", sample_dir)
    assert out.read_text("utf-8") == daytimer("sql", "select 7 as n", "--data-dir", sample_dir).out
