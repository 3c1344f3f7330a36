"""The site as people use it: at a desk and on a phone, by keyboard, and on paper."""

import re

import pypdf
import pytest

import daytimer as api
from tests.exhibits.reading import HOSTILE, figures_in, pages_of
from tests.exhibits.visitor import DESKTOP, PHONE, InChromium, InFirefox, firefox_driver

pytestmark = pytest.mark.slow

WUMY, WCCO = "station/33672.html", "station/9642.html"
PAGES = ("index.html", WUMY, WCCO, "state/TN.html", "channel/830.html", "county/47157.html#town-4641239")
PAGES += ("questions.html", "method.html", "data.html", "dictionary.html", "entry-points.html")
PAGES += ("decision.html?night=alt_2&rollback=yes&table=yes&critical=alt_1",)


@pytest.fixture(scope="module")
def firefox():
    with firefox_driver() as driver:
        yield driver


@pytest.fixture(
    params=[
        pytest.param(("chromium", DESKTOP), id="chromium-desktop"),
        pytest.param(("chromium", PHONE), id="chromium-phone"),
        pytest.param(("firefox", DESKTOP), id="firefox-desktop"),
        pytest.param(("firefox", PHONE), id="firefox-phone"),
    ]
)
def visitor(request, served):
    name, size = request.param
    kind, fixture = (InChromium, "browser") if name == "chromium" else (InFirefox, "firefox")
    person = kind(request.getfixturevalue(fixture), served, size)
    yield person
    assert person.errors == []


def night_w(run, call_sign):
    """Return the powers in the order of the site's columns."""
    query = """SELECT permitted_w FROM night_power WHERE call_sign = ?
        ORDER BY list_position(['current', 'alt_1', 'alt_2', 'fnprm_2015'], scenario)"""
    return [row["permitted_w"] for row in run.rows(query, call_sign)]


def by_largest_loss(run, scenario, where):
    query = f"""SELECT call_sign, greatest(people_lost, skywave_listeners_lost) AS lost FROM answers.station_changes
        WHERE period = 'night' AND scenario = ? AND lost > 0 AND {where}
        ORDER BY NOT antenna_known, lost DESC, call_sign"""
    return [row["call_sign"] for row in run.rows(query, scenario)]


def test_the_first_screen_answers_and_leads_to_a_station(visitor, sample_run):
    visitor.open("index.html")
    query = "SELECT count(*) FILTER (gains) FROM night_gains WHERE is_daytimer AND scenario = 'alt_2'"
    assert (
        figures_in(visitor.sees("h1", "would gain nighttime power"))[0]
        == sample_run.connection.execute(query).fetchone()[0]
    )
    visitor.sees("#headline", "Who loses.")
    visitor.sees("#alternatives", "Alternative 2 would")
    # On a phone, the description of the proposals follows the first screen.
    is_phone = visitor.read("innerWidth") == PHONE[0]
    parts = ("#headline", "#search") if is_phone else ("#headline", "#search", "#alternatives")
    assert max(visitor.box(part)["bottom"] for part in parts) <= visitor.read("innerHeight")

    visitor.search("WUMY radio")
    visitor.press("Enter")
    visitor.sees("h1", "WUMY, Memphis, Tennessee")
    powers = [figures_in(text)[0] for text in visitor.texts("#answer tbody tr:first-child td")]
    assert powers == pytest.approx(night_w(sample_run, "WUMY"), rel=0.02)
    visitor.click("#limited-by a", "WCCO")
    visitor.sees("#limits a", "WUMY")
    visitor.back()
    visitor.sees("h1", "WUMY")
    visitor.back()
    visitor.sees("#found a", "WUMY")
    assert visitor.value("#search") == "WUMY radio"


def test_a_visitor_picks_an_option_for_each_period(visitor, sample_run):
    def assert_shows(part, period, option):
        query = "FROM option_totals JOIN rule_options USING (period, option) WHERE period = ? AND option = ?"
        (row,) = sample_run.rows(f"{query} AND level = 'nation' AND case_name = 'base'", period, option)
        visitor.sees(f"#{part} caption", row["option_title"])
        (shown,) = figures_in(visitor.sees(f"#{part} tbody tr", "People who gain primary service"))
        assert shown == pytest.approx(row["people_gaining"], rel=0.05)
        assert shown in figures_in(visitor.sees(f"#{part} .summary"))

    visitor.open("index.html")
    visitor.click("#answer a", "Pick an option")
    visitor.sees("#night .summary", "nothing would change")
    visitor.click("#night label", "Alternative 1")
    assert_shows("night", "night", "alt_1_without_rollback")
    visitor.press("ArrowDown")
    visitor.tab_to("[name=rollback]")
    visitor.type(" ")
    assert_shows("night", "night", "alt_2_with_rollback")

    visitor.click("#critical-hours label", "Alternative 1")
    assert_shows("critical-hours", "critical_hours", "alt_1_with_current_day")
    visitor.click("#day label", "overlap table")
    assert visitor.url.endswith("decision.html?night=alt_2&rollback=yes&critical=alt_1&table=yes")
    visitor.reload()
    assert_shows("night", "night", "alt_2_with_rollback")
    assert_shows("day", "day", "table_change")
    assert_shows("critical-hours", "critical_hours", "alt_1_with_table_change")
    visitor.back()
    visitor.sees("#day .summary", "nothing would change")

    visitor.click(".packages a", "Alternative 1 at night with")
    assert_shows("night", "night", "alt_1_with_rollback")
    assert_shows("critical-hours", "critical_hours", "alt_2_with_both_changes")


def test_the_decision_page_works_from_disk_and_without_scripts(browser, site):
    visitor = InChromium(browser, f"{site.as_uri()}/")
    visitor.open(WUMY)
    visitor.click("header a", "Decision")
    visitor.click("#day label", "overlap table")
    visitor.sees("#day caption", "New overlap table alone")
    assert visitor.url.endswith("?table=yes")
    visitor.open("decision.html?night=%3Cb%3E&critical=alt_9&class_a=no")
    assert all("nothing would change" in text for text in visitor.texts(".summary"))
    assert (len(visitor.texts(".summary")), visitor.errors) == (3, [])

    page = InChromium(browser, f"{site.as_uri()}/", java_script_enabled=False).page
    page.goto((site / "decision.html").as_uri())
    page.locator(".failed", has_text="JavaScript is off").wait_for()
    assert page.locator("#choose input:visible").count() == 0
    page.locator("#figures summary").click()
    for words in ("Alt. 2 with rollback", "Carl T. Jones alone", "with today's daytime rules"):
        assert words in page.inner_text("#figures")


def test_what_would_change_where_i_live(visitor, sample_run):
    visitor.open(WUMY)
    visitor.click("header input")
    visitor.type("Sandusky Michigan")
    visitor.press("Enter")
    visitor.sees("#found a", "WMIC")
    visitor.click("#search")
    visitor.press("Enter")
    visitor.sees("#found-count", "Choose one")
    visitor.click("#found a", "Sandusky, Michigan")
    visitor.sees(".lead", "Sandusky would newly hear WMIC")
    query = """SELECT share_after FROM town_listening JOIN towns USING (town_id)
        WHERE (town, state, call_sign, scenario) = ('Sandusky', 'MI', 'WMIC', 'alt_1')"""
    assert f" {sample_run.connection.execute(query).fetchone()[0]:.0%} " in visitor.sees(".heard tr", "WMIC")
    prefix = "getComputedStyle(document.querySelector(selector), '::before').content"
    assert visitor.read(prefix, ".town:target .heard .up") == '"rises to "'
    visitor.reload()
    visitor.tab_to(".skip", "Shift+Tab")
    visitor.press("Enter")
    assert (visitor.is_at("main"), visitor.texts("h1")) == (True, ["Sandusky, Michigan"])
    visitor.click(".town a", "All of Sanilac County")
    visitor.until(lambda: visitor.texts("h1") == ["Sanilac County, Michigan"])
    visitor.back()
    visitor.until(lambda: visitor.texts("h1") == ["Sandusky, Michigan"])


def test_the_address_keeps_the_maps_view(visitor, sample_run):
    def view():
        visitor.sees("#map-title")
        return visitor.texts("#map-title, #listed tr, .leaflet-popup-content"), visitor.value("#state")

    visitor.open("index.html")
    whole = view()
    visitor.click("fieldset label", "Alternative 1")
    visitor.click("label[for=show]")
    visitor.press("End")
    visitor.sees("#map-title", "that lose listeners")
    # The table lists what is in view, and the map opens on the contiguous states.
    assert visitor.texts("#listed th a") == by_largest_loss(sample_run, "alt_1", "state <> 'AK'")
    losers = view()
    visitor.choose("state", "Te")
    visitor.until(lambda: "state=TN" in visitor.url)
    in_tennessee = view()
    visitor.tab_to(".skip", "Shift+Tab")
    visitor.press("Enter")
    visitor.reload()
    assert view() == in_tennessee != losers
    while "state=" in visitor.url:
        visitor.back()
    visitor.until(lambda: view() == losers)
    visitor.back()
    visitor.back()
    visitor.until(lambda: view() == whole)

    # The view may also follow a "#".
    visitor.open("index.html#at=35.117,-90.017,8&class=D&scenario=alt_2")
    visitor.click("#map")
    assert re.search("Alternative 2: .*limited by WCCO", visitor.sees(".leaflet-popup", "WUMY"))
    visitor.press("=")
    visitor.until(lambda: re.search("at=[^&]*,9", visitor.url))
    shared, seen = visitor.url, view()
    visitor.open("method.html")
    visitor.open(shared.removeprefix(visitor.root))
    assert (view(), visitor.value("#class")) == (seen, "D")
    visitor.open("index.html?scenario=<b>&state=ZZ&at=x,1&station=0&layer=none")
    assert view() == whole


def test_a_list_sorts_and_filters_by_keyboard(visitor, sample_run):
    visitor.open("channel/830.html")
    everyone = visitor.texts("#list tbody a")
    shown = figures_in(visitor.sees("#list tr", "WUMY"))
    assert shown[1:4] == pytest.approx(night_w(sample_run, "WUMY")[:3], rel=0.005)
    visitor.tab_to("#show")
    visitor.type("S")
    visitor.tab_to("#scenario")
    visitor.press("ArrowDown")
    visitor.press("ArrowDown")
    visitor.tab_to("[data-name=alt_2] button")
    visitor.press("Enter")
    query = """SELECT call_sign FROM answers.station_changes
        WHERE gains AND (period, scenario, frequency_khz) = ('night', 'alt_2', 830)
        ORDER BY NOT antenna_known, allowed_w DESC, call_sign"""
    gaining = [row["call_sign"] for row in sample_run.rows(query)]
    assert visitor.texts("#list tbody a") == gaining != everyone
    visitor.tab_to("#find", "Shift+Tab")
    visitor.type("memph")
    visitor.reload()
    visitor.until(lambda: visitor.texts("#list tbody a") == ["WUMY"])
    while "?" in visitor.url:
        visitor.back()
    visitor.until(lambda: visitor.texts("#list tbody a") == everyone)


def test_a_list_ranks_losses_by_the_figure_that_it_shows(browser, served, sample_run):
    expected = by_largest_loss(sample_run, "alt_2", "frequency_khz = 660")
    assert len(expected) > 1
    visitor = InChromium(browser, served)
    visitor.open("channel/660.html?sort=alt_2")
    visitor.sees("#list-count", "largest losses first")
    assert visitor.texts("#list tbody a")[: len(expected)] == expected


def test_the_front_page_by_keyboard_alone(visitor):
    visitor.open("index.html")
    visitor.sees("#map-title")
    visitor.tab_to("#search")
    visitor.type("qqzx")
    visitor.sees("#found-count", "Try a call sign")
    visitor.search("wmuy")
    visitor.press("Enter")
    visitor.sees("#found-count", "Did you mean")
    visitor.press("ArrowDown")
    assert visitor.texts("a:focus") == ["WUMY"]
    visitor.search("830")
    visitor.tab_to("#found button")
    visitor.press("Enter")
    assert visitor.is_at("#found li:nth-child(6) a")
    visitor.tab_to("[name=scenario]")
    visitor.press("ArrowLeft")
    visitor.sees("#listed-head", "Alternative 1")
    visitor.tab_to("#more")
    visitor.press("Space")
    assert visitor.is_at("#listed tr:nth-child(11) a")


def test_a_questions_link_and_its_sql(browser, served):
    visitor = InChromium(browser, served, permissions=["clipboard-read", "clipboard-write"])
    visitor.open("questions.html")
    visitor.click(".contents a", "Primary Entry Points")
    assert (visitor.url.endswith("#alert-reach"), abs(visitor.box("#alert-reach h2")["top"]) < 100) == (
        True,
        True,
    )
    visitor.click("#alert-reach summary")
    visitor.click("#alert-reach button", "Copy")
    visitor.sees("#alert-reach .copy", "Copied")
    assert " ".join(visitor.page.evaluate("navigator.clipboard.readText()").split()) == visitor.sees(
        "#alert-reach pre"
    )


@pytest.mark.parametrize("script", ["common", "stations-data", "leaflet", "map", "search"])
def test_a_script_that_fails_is_reported(browser, served, script):
    visitor = InChromium(browser, served)
    visitor.page.route(f"**/{script}.js", lambda route: route.abort())
    visitor.open("index.html")
    assert visitor.sees(".failed").startswith("The map" if script in ("leaflet", "map") else "The search")


def test_one_answer_prints_alone(browser, served, tmp_path):
    visitor = InChromium(browser, served)
    visitor.open("questions.html")
    # A browser without a screen has no print dialog, so this holds the page as the dialog would.
    visitor.page.evaluate("window.print = () => {}")
    visitor.click("#alerts button", "Print")
    visitor.page.pdf(path=tmp_path / "page.pdf", format="Letter")
    printed = " ".join(pages_of(tmp_path / "page.pdf"))
    assert (
        "emergency alerts at night?" in printed,
        "questions.html#alerts" in printed,
        "small entities" in printed,
    ) == (True, True, False)


def test_a_station_is_reached_and_read_without_javascript(browser, served):
    page = InChromium(browser, served, java_script_enabled=False).page
    page.goto(f"{served}index.html")
    page.locator(".failed", has_text="JavaScript is off").first.wait_for()
    for name in ("Tennessee", "WUMY"):
        page.get_by_role("link", name=name, exact=True).click()
    assert "WUMY could stay on the air at night" in page.inner_text("#answer")
    assert page.locator("#maps svg.sketch").count() == 2
    page.locator("#heard").get_by_role("link", name="Memphis").first.click()
    assert page.locator("h1:visible").all_inner_texts() == ["Memphis, Tennessee"]


@pytest.mark.parametrize("size", [DESKTOP, PHONE])
def test_every_kind_of_page_fits_and_is_accessible(browser, served, size):
    from axe_playwright_python.sync_playwright import Axe

    visitor = InChromium(browser, served, size)
    for address in PAGES:
        visitor.open(address)
        assert visitor.read("document.documentElement.scrollWidth <= innerWidth"), address
        cut_off = """[...document.querySelectorAll(selector)].filter(cell => cell.checkVisibility())
            .filter(cell => cell.getBoundingClientRect().right > innerWidth
                || cell.scrollWidth > cell.clientWidth + 1).length"""
        assert (
            visitor.read(
                cut_off,
                ":is(#answer, #heard, #losses, #stations, #choose, #leaders, #figures, .question, .town) :is(th, td)",
            )
            == 0
        ), address
        if address != "dictionary.html":
            found = (
                Axe()
                .run(visitor.page, options={"resultTypes": ["violations"], "preload": False})
                .response["violations"]
            )
            assert [
                (v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")
            ] == []
    assert visitor.errors == []


def test_paper_loses_no_text_and_strands_no_heading(browser, served, tmp_path):
    def letters(text):
        return re.sub(
            r"[^a-z0-9]",
            "",
            text.lower().replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff").replace("ﬃ", "ffi"),
        )

    def line(text):
        """The period tells a heading from a sentence that ends with the same words."""
        return letters(text), text.rstrip().endswith(".")

    visitor = InChromium(browser, served)
    for address in PAGES:
        visitor.open(address)
        visitor.page.wait_for_load_state("networkidle")
        visitor.page.pdf(path=tmp_path / "page.pdf", format="Letter")
        sheets = [sheet.extract_text() for sheet in pypdf.PdfReader(tmp_path / "page.pdf").pages]
        on_show = """[...document.querySelectorAll(selector)]
            .filter(each => !each.closest('.town:not(:target), #county, #finder, .copy, .packages, .result[hidden]'))"""
        texts, headings = (
            visitor.read(f"{on_show}.map(each => each.textContent)", selector)
            for selector in (
                "main :is(th, td, p:not(.failed):not(:has(button)), pre)",
                "h1, h2, caption, summary",
            )
        )
        whole = letters("".join(sheets))
        assert [text for text in texts if letters(text) not in whole] == [], address
        ends = {line("".join(sheet.splitlines()[-count:])) for sheet in sheets[:-1] for count in (1, 2)}
        assert ends & set(map(line, headings)) == set(), address
        # Chromium would shrink a page that is too wide, and other browsers cut it.
        visitor.page.set_viewport_size({"width": 700, "height": 900})
        visitor.page.emulate_media(media="print")
        assert visitor.read("document.documentElement.scrollWidth <= innerWidth"), address
        visitor.page.emulate_media(media="null")


def test_outside_text_stays_text(browser, hostile_dir, tmp_path):
    api.site(hostile_dir, out=tmp_path, with_own_tables=True)
    for path in tmp_path.rglob("*.html"):
        assert not re.search("<b>|<script>", path.read_text(encoding="utf-8"))
    visitor = InChromium(browser, f"{tmp_path.as_uri()}/")
    visitor.open("index.html?station=3&q=alert")
    for part in ("#found", "#listed", ".leaflet-popup"):
        visitor.sees(part, HOSTILE[2])
    visitor.click("#found a")
    visitor.sees("h1", HOSTILE[2])
    visitor.click(".jumps a", "All in Georgia")
    visitor.sees("#list", HOSTILE[2])
    assert visitor.errors == []


def test_search_takes_what_people_type(browser, national_site):
    visitor = InChromium(browser, f"{national_site.as_uri()}/")
    visitor.open("index.html")
    for typed, first, also in (
        ("Sandusky Michigan", "Sandusky, Michigan", "WMIC"),
        ("sandusky, mi", "Sandusky, Michigan", "WMIC"),
        ("AM 660", "660 kHz", "KEYZ"),
        ("660khz", "660 kHz", "KEYZ"),
        ("WMIC radio", "WMIC", "WMIC"),
        ("KGB(AM)", "KGB", "KGB"),
        ("Saint Louis", "St. Louis, Missouri", "KMOX"),
        ("Ft Worth", "Fort Worth, Texas", "WBAP"),
        ("Michigan", "Michigan", "Michigan City, Indiana"),
        ("new mexico", "New Mexico", "New Mexico"),
        ("Sanilac county", "Sanilac County, Michigan", "Sanilac County, Michigan"),
        ("Gary IN", "Gary, Indiana", "WLTH"),
        ("Mayaguez", "Mayagüez, Puerto Rico", "WKJB"),
        ("Cincinatti", "Cincinnati, Ohio", "WLW"),
        ("NYC", "New York City, New York", "New York City, New York"),
        ("Pittsburg PA", "Pittsburgh, Pennsylvania", "KDKA"),
    ):
        visitor.search(typed)
        visitor.until(lambda first=first: visitor.texts("#found a")[:1] == [first])
        while visitor.texts("#found button"):
            visitor.click("#found button")
        assert also in visitor.texts("#found a"), typed
    assert visitor.errors == []
