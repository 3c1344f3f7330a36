"""The site, as files and in a real browser."""

import re
import threading
from functools import partial
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import daytimer as api
from exhibits.site import build
from tests.constructed import am_query_text
from tests.exhibits.reading import HOSTILE, figures_in
from tests.release.test_old_data import Release

pytestmark = pytest.mark.xdist_group("site")


@pytest.fixture(scope="module")
def site(sample_dir, tmp_path_factory):
    return api.site(sample_dir, out=tmp_path_factory.mktemp("site")).parent


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def served(site):
    """From below the host's root, as many static hosts serve a site."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


def watched(browser, root, **options):
    """A page, and a list of whatever goes wrong in it. A request for anything outside the site is stopped."""
    page, faults = browser.new_page(**options), []
    page.route(
        lambda url: not url.startswith(root), lambda route: (faults.append(route.request.url), route.abort())
    )
    for event in ("dialog", "pageerror"):
        page.on(event, faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    return page, faults


def figures(page, label):
    cells = page.locator("#answer tr", has_text=label).first.locator("td.n").all_inner_texts()
    return [figures_in(text)[0] for text in cells if text != "-"]


def assert_usable(page):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
    assert [(v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(("width", "is_served"), [(1280, False), (375, True)])
@pytest.mark.slow
def test_from_a_search_for_wumy_to_wcco(browser, site, served, sample_db, width, is_served):
    def column(query):
        return [
            row[0] for row in sample_db.execute(f"{query} ORDER BY scenario[1] = 'a', scenario").fetchall()
        ]

    root = served if is_served else f"{site.as_uri()}/"
    page, faults = watched(browser, root, viewport={"width": width, "height": 800})
    page.goto(f"{root}index.html")
    night_w = column("SELECT permitted_w FROM night_power WHERE call_sign = 'WUMY'")
    row = page.locator("#listed tr", has_text="WUMY")
    page.get_by_text("State", exact=True).click()
    page.keyboard.type("TN")
    assert page.input_value("#state") == "TN"
    assert f"{night_w[2]:.0f} W" in row.inner_text()
    page.get_by_label("Alternative 2").click()
    assert f"{night_w[3]:.0f} W (" in row.inner_text()
    for typed in ("memphis", "830 kHz tn", "wumy-am"):
        page.click("#search", click_count=3)
        page.keyboard.type(typed)
        assert page.input_value("#search") == typed
        assert "WUMY" in page.inner_text("#found")
    assert_usable(page)

    page.keyboard.press("Enter")
    page.wait_for_url("**/station/33672.html")
    assert figures(page, "Night power, W") == pytest.approx(night_w, rel=0.02)
    assert_usable(page)
    page.locator("#limited-by").get_by_role("link", name="WCCO").first.click()
    page.wait_for_function("document.title.startsWith('WCCO') && document.readyState == 'complete'")
    protected = column(
        """SELECT max(population_protected) FROM class_a_impact
        WHERE (call_sign, period, exclusion_pct) = ('WCCO', 'night', 50) GROUP BY scenario"""
    )
    assert figures(page, "Protected at night") == pytest.approx(protected, rel=0.05)
    assert page.locator("#limits").get_by_role("link", name="WUMY").count()
    page.locator("footer").scroll_into_view_if_needed()
    method = page.locator("header").get_by_role("link", name="Method")
    assert method.bounding_box()["y"] >= 0
    for address in ("method.html", "questions.html", "data.html", "channel/830.html"):
        page.goto(root + address)
        assert_usable(page)
    assert faults == []


def test_the_front_page_by_keyboard_alone(browser, served):
    page, faults = watched(browser, served)
    page.goto(f"{served}index.html")

    def tab_to(selector, key="Tab"):
        for _ in range(80):
            page.keyboard.press(key)
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"{key} never reaches {selector}")

    tab_to("#search")
    page.keyboard.type("wumx")
    assert page.inner_text("#found-count") == "0 found"
    page.keyboard.press("Enter")
    page.keyboard.press("Backspace")
    page.keyboard.type("y")
    assert (page.input_value("#search"), page.inner_text("#found-count")) == ("wumy", "1 found")
    page.keyboard.press("Tab")
    assert page.inner_text(":focus") == "WUMY"
    tab_to("[name=scenario]")
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#listed-proposal") == "Alternative 2"
    tab_to("#more")
    page.keyboard.press("Space")
    assert page.locator("#listed tr:nth-child(11) a:focus").count() == 1
    tab_to("#state", "Shift+Tab")
    page.keyboard.type("TN")
    places = page.locator("#listed td:nth-child(2)").all_inner_texts()
    assert {place[-2:] for place in places} == {"TN"}
    tab_to("footer a")
    tab_to("#search", "Shift+Tab")
    page.keyboard.type("830")
    tab_to("#found button")
    page.keyboard.press("Enter")
    assert page.locator("#found li:nth-child(13) a:focus").count() == 1
    assert faults == []


def test_the_address_keeps_the_view(browser, served):
    page, faults = watched(browser, served)
    page.goto(f"{served}index.html#at=35.117,-90.017,8&class=D")
    page.get_by_label("Alternative 2").click()
    page.locator("#map").click()
    page.locator(".leaflet-popup", has_text="WUMY").wait_for()
    page.keyboard.press("+")
    page.wait_for_url(re.compile(r"at=[^&]*,9"))
    again, _ = watched(browser, served)
    again.goto(page.url)
    assert re.search(r"Alternative 2: .*Limited by WCCO", again.inner_text(".leaflet-popup"), re.DOTALL)
    assert (again.input_value("#class"), again.evaluate("map.getZoom()")) == ("D", 9)
    again.goto(f"{served}index.html#scenario=<b>&state=ZZ&at=x,1&station=0")
    assert again.get_by_label("Alternative 1").is_checked()
    assert faults == []


def test_a_station_is_reached_and_read_without_javascript(browser, served):
    page, faults = watched(browser, served, java_script_enabled=False)
    page.goto(f"{served}index.html")
    for name in ("TN", "WUMY"):
        page.get_by_role("link", name=name, exact=True).click()
    assert "WUMY could stay on at night" in page.inner_text("#answer")
    assert page.locator("#maps svg.sketch").count() == 2
    assert faults == []


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.ids, self.tags = [], set(), set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids |= {value for name, value in attributes if name == "id"}
        self.targets += [value for name, value in attributes if name in ("href", "src") and value != "data:,"]


def assert_no_link_is_broken(site):
    for path in site.rglob("*.html"):
        links = Links(path)
        for target in links.targets:
            address, _, part = target.partition("#")
            assert (path.parent / address).is_file() if address else part in links.ids, (
                f"{path.name}: {target}"
            )
            assert (path.parent / address).resolve().is_relative_to(site.resolve())


def test_every_us_station_has_a_page_and_no_link_is_broken(site, sample_db):
    ids = sample_db.execute("SELECT facility_id::VARCHAR FROM stations WHERE country = 'US'").fetchall()
    assert {(path.stem,) for path in (site / "station").iterdir()} == set(ids)
    assert_no_link_is_broken(site)
    assert all("SAMPLE DATA" in path.read_text(encoding="utf-8") for path in site.rglob("*.html"))


def test_outside_text_stays_text(browser, hostile_dir, tmp_path):
    front = api.site(hostile_dir, out=tmp_path, with_own_tables=True)
    assert_no_link_is_broken(tmp_path)
    for path in tmp_path.rglob("*.html"):
        assert Links(path).tags & {"b", "script"} == ({"script"} if path == front else set())
    page, faults = watched(browser, tmp_path.as_uri())
    page.goto(f"{front.as_uri()}#station=3&q=alert")
    for part in ("#found", "#listed", ".leaflet-popup"):
        assert HOSTILE[2] in page.inner_text(part)
    page.locator("#found a").click()
    assert HOSTILE[2] in page.inner_text("h1")
    assert faults == []


@pytest.mark.slow
def test_an_earlier_daytimers_figures_are_marked(tmp_path):
    site = api.site(Release("0.1.0").unpacked("warehouse", tmp_path), out=tmp_path / "site").parent
    for address in ("index.html", "questions.html", "method.html", "state/TN.html", "station/33672.html"):
        assert "came from an earlier daytimer" in (site / address).read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.slowest
def test_a_refresh_renews_the_site_and_a_failure_leaves_the_last(
    daytimer, fcc, tmp_path, licences, monkeypatch
):
    fcc.write_settings(tmp_path, "[site]\nrenew = true\nwith_designs = true\n", am_query="/amq")
    fcc.files["/amq"] = am_query_text(licences).encode()
    assert daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1").status == 0
    before = {path: path.read_bytes() for path in (tmp_path / "site").rglob("*") if path.is_file()}
    assert b"With a designed array" in before[tmp_path / "site" / "station" / "4678.html"]

    def fill_the_disk(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(build, "_write_questions", fill_the_disk)
    ended = daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1")
    assert (ended.status, "the site was not renewed" in ended.err) == (3, True)
    assert {path: path.read_bytes() for path in (tmp_path / "site").rglob("*") if path.is_file()} == before
