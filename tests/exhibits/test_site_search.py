"""The site's search box and list filter, with real keys and clicks, on pages opened from disk and from a server."""

import shutil

import pytest

from tests.exhibits.visitor import PHONE, InChromium, InFirefox, firefox_driver

pytestmark = pytest.mark.slow


@pytest.fixture
def visitor(browser, site):
    person = InChromium(browser, f"{site.as_uri()}/", PHONE)
    person.open("index.html")
    yield person
    assert person.errors == []


def enter(visitor, typed, message):
    """Search and press Enter, which must stay on the page. Return the links that are offered."""
    visitor.search(typed)
    visitor.press("Enter")
    visitor.sees("#found-count", message)
    assert "index.html" in visitor.url
    return visitor.texts("#found a")


def test_a_zip_code_leads_to_its_county(visitor):
    for typed in ("38103", "38103-1234", "381031234", "zip 38103", "Memphis, TN 38103"):
        visitor.search(typed)
        assert visitor.sees("#found li", "38103") == (
            "Shelby County, Tennessee The center of ZIP code 38103 is in this county."
        )
    assert "Memphis, Tennessee" in visitor.texts("#found a")
    visitor.search("07030")
    visitor.press("Enter")
    visitor.sees("h1", "Hudson County, New Jersey")


def test_a_zip_code_in_firefox_from_disk(site):
    with firefox_driver() as driver:
        visitor = InFirefox(driver, f"{site.as_uri()}/", PHONE)
        visitor.open("station/33672.html")
        visitor.click("header input")
        visitor.type("38103")
        visitor.press("Enter")
        visitor.click("#found a", "Shelby County")
        visitor.sees("h1", "Shelby County, Tennessee")


def test_a_zip_code_without_a_page_is_explained(visitor):
    assert enter(visitor, "38101", "serves only PO boxes") == []
    assert enter(visitor, "09001", "no area for ZIP code 09001") == []
    assert enter(visitor, "96910", "is in Guam, which this study does not cover") == []
    assert enter(visitor, "7030", "a ZIP code has five digits") == []


def test_a_number_can_be_both_a_zip_code_and_a_facility_id(visitor):
    assert enter(visitor, "10511", "2 matches. Choose one") == ["Westchester County, New York", "KEYZ"]
    assert enter(visitor, "33672", "One station has facility ID 33672. The Census Bureau lists no area") == [
        "WUMY"
    ]
    assert enter(visitor, "9642", "it is a facility ID") == ["WCCO"]
    assert "WCCO" not in enter(visitor, "09642", "ZIP code 09642")
    assert enter(visitor, "facility 38103", "No AM station in this study has facility ID 38103") == []
    visitor.search("Facility ID 33672")
    visitor.press("Enter")
    visitor.sees("h1", "WUMY")


def test_zip_codes_load_only_when_one_is_typed(browser, served, site):
    visitor = InChromium(browser, served)
    requested = []
    visitor.page.on("request", lambda request: requested.append(request.url.removeprefix(served)))
    visitor.open("index.html")
    assert not [url for url in requested if "lookups" in url or "translators" in url]
    visitor.search("Memphis 830")
    visitor.search("38103")
    visitor.sees("#found a", "Shelby County")
    assert [url for url in requested if "zip" in url] == ["assets/zip/38.js"]
    assert max(path.stat().st_size for path in (site / "assets/zip").iterdir()) < 10_000
    visitor.page.route("**/zip/*", lambda route: route.abort())
    assert enter(visitor, "48471", "The ZIP codes did not load") == []


def test_fm_never_opens_an_am_station(visitor):
    for typed in ("97.7", "97.7 FM", "FM 97.7", "97.7MHz", "Kiss 97.7", "Q97.7"):
        assert enter(visitor, typed, "97.7 is an FM frequency, and this site covers only AM stations.") == []
    assert enter(visitor, "101 FM", "101 is an FM frequency") == []
    for typed in ("WUMY-FM", "wumy fm", "WUMYFM", "WUMY-LP", "WUMY-HD2", "WUMY 830 AM & 99.3 FM"):
        assert enter(visitor, typed, "covers only AM stations") == ["WUMY"], typed
    assert enter(visitor, "w237eq", "W237EQ is the call sign of an FM translator") == []
    assert enter(visitor, "35.1, -90.1", "Nothing matches") == []


def test_a_translator_leads_to_its_daytimer(browser, site, tmp_path):
    """The sample has no FM stations, so this supplies WMIC's translator."""
    shutil.copytree(site / "assets", tmp_path / "assets")
    shutil.copy(site / "index.html", tmp_path)
    (tmp_path / "assets/translators-data.js").write_text('const TRANSLATORS = [["W237EQ",59026,false]];')
    visitor = InChromium(browser, f"{tmp_path.as_uri()}/")
    visitor.open("index.html")
    assert enter(visitor, "W237EQ", "FM translator") == ["WMIC"]
    visitor.sees("#found li", "probably rebroadcasts this station")


def test_a_former_call_sign_leads_to_its_station(visitor):
    visitor.search("wlfj-am")
    visitor.sees("#found li", "WLFJ is a former call sign")
    visitor.press("Enter")
    visitor.sees("h1", "WESC")


def test_am_stations_and_channels_as_people_type_them(visitor):
    for typed, first in (
        *((typed, "660 kHz") for typed in ("AM 660", "660am", "660 kHz", "AM660", "660.0", "660 a.m.")),
        *((typed, "WMIC") for typed in ("wmic-am", "WMIC(AM)", "WMICAM", "WMIC 660 AM")),
        ("Sandusky, MI", "Sandusky, Michigan"),
    ):
        visitor.search(typed)
        visitor.until(lambda first=first: visitor.texts("#found a")[:1] == [first])
    assert enter(visitor, "1230", "No station in this study is on 1230 kHz") == []


@pytest.mark.parametrize("page", ["state/MI.html", "channel/660.html"])
def test_the_list_filter_takes_what_the_search_takes(visitor, sample_run, page):
    def shown(typed):
        visitor.click("#find")
        visitor.press("Control+a")
        visitor.type(typed)
        return sorted(visitor.texts("#list tbody th a"))

    visitor.open(page)
    everyone = sorted(visitor.texts("#list tbody th a"))
    on_660 = {row["call_sign"] for row in sample_run.rows("FROM stations WHERE frequency_khz = 660")}
    for typed in (
        "wmic-am",
        "WMIC (AM)",
        "wmic-a",
        "WMIC radio",
        "Sandusky, MI",
        "sandusky michigan",
        "WMIC-FM",
    ):
        assert shown(typed) == ["WMIC"], typed
    for typed in ("660 kHz", "660 kh", "AM 660", "660am"):
        assert shown(typed) == [call_sign for call_sign in everyone if call_sign in on_660], typed
    assert shown("wmic 830") == shown("97.7") == []
    visitor.sees("#list-count", "97.7 is an FM frequency")
