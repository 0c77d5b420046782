"""The website with every lesson, built once and opened in real browsers."""

import functools
import http.server
import re
import threading
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from course.figures.sound import wav
from course.publishing.site import assets
from tests.browser import PATIENCE_MS
from tests.conftest import program
from tests.explorers.catalogue import in_the_lessons
from tests.publishing import playing, readers
from tests.publishing.accessibility import axe_faults
from tests.publishing.printing import cut_formulas, faults_on_paper, settle, slide_faults
from tests.publishing.small_site import build_from, small_course
from tests.test_notebooks import BLANKS, LESSONS

pytestmark = pytest.mark.slow

SETS = ("exercises/05", "exercises/12", "exercises/23")  # the others' pages are of the same kinds, and take minutes
PAGES = [f"{path.parent.name}/{path.stem}.html" for path in LESSONS + BLANKS]
PAGES = [name for name in PAGES if name.startswith(("notebooks/", *SETS))]
PAGES += ["index.html", "docs/formulas.html", "docs/glossary.html", "docs/lab.html"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.ids, self.pictures = [], set(), []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.links += [link for key in ("href", "src") if (link := attributes.get(key)) and link[:5] != "data:"]
        self.ids.add(attributes.get("id"))
        if tag == "img":
            self.pictures.append(attributes.get("alt", ""))


@pytest.fixture(scope="module")
def site(request, tmp_path_factory):
    """A draft, in pytest's cache so that the next run builds only what has changed. benchmarks/site.py builds all."""
    course = small_course(tmp_path_factory.mktemp("course"), "notebooks/", *SETS)
    return build_from(course, request.config.cache.mkdir("site"), draft=True)


@pytest.fixture(scope="module")
def server(site):
    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=site)) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


@pytest.fixture(scope="module")
def firefox():
    with readers.firefox(program(*readers.FIREFOX_NAMES), 375, 700) as tab:
        yield tab


@pytest.fixture(params=["chromium", "firefox"])
def phone(request, browser):
    if request.param == "firefox":
        yield request.getfixturevalue("firefox")
    else:
        tab = readers.ChromiumTab(browser, 375, 700, is_mobile=True, device_scale_factor=2)
        yield tab
        tab.close()


def test_no_link_is_dead_and_every_picture_is_described(site):
    pages = {path.resolve(): Page(path) for path in site.rglob("*.html") if "_static" not in path.parts}
    assert {(site / name).resolve() for name in PAGES} <= pages.keys() and not (site / "solutions").exists()
    for path, page in pages.items():
        assert all(len(alt) > 15 for alt in page.pictures), path.name
        for link in (urlsplit(link) for link in page.links if not link.startswith("http")):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.is_file() and (not link.fragment or link.fragment in pages[target].ids), (path.name, link)


@pytest.mark.parametrize("name", PAGES)
def test_every_page_works_offline_on_a_phone_and_prints(site, browser, name):
    tab, strays = readers.ChromiumTab(browser, 375, 700, offline=True, color_scheme="dark"), []
    page = tab.page
    page.set_default_timeout(PATIENCE_MS)
    page.on("requestfailed", lambda request: request.url.startswith("http") and strays.append(request.url))
    page.on("pageerror", lambda error: strays.append(error.message))
    page.goto((site / name).as_uri())
    settle(page)
    assert not re.search(r"\$|\\frac|\\\(|<Figure", page.locator("article").inner_text())
    if name.startswith("notebooks/"):
        meddle_with_every_explorer(tab, name.removeprefix("notebooks/").partition("_")[0])
    assert not page.locator("mjx-merror, .course-stuck").count() and strays == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert not re.search(r"Type your id|Not answered yet|Restart Kernel", page.locator("article").inner_text())
    assert cut_formulas(page) == []
    assert faults_on_paper(page) == []
    tab.close()


def meddle_with_every_explorer(tab, lesson):
    alts = tab.evaluate("() => [...document.querySelectorAll('.course-player img')].map(picture => picture.alt)")
    explorers = [make() for name, make, _ in in_the_lessons(lesson) if name != "17.designer"]
    assert len(explorers) >= len(alts) - 1  # a lesson may also make one of its own, as a learner would
    for explorer in explorers:
        playing.meddle(tab, alts.index(explorer.figure.alt), explorer, moves=8)
    for n in range(len(alts)):
        playing.start(tab, n)


def test_next_sound_and_search(site, browser):
    page = browser.new_page(offline=True)
    page.set_default_timeout(PATIENCE_MS)
    page.goto((site / "notebooks/05_butterworth.html").as_uri())
    expect(page.locator(".course-still img")).to_have_count(3)
    expect(page.locator("mjx-container").first).to_be_visible()
    assert "06_chebyshev" in page.locator("a.next-page").get_attribute("href")
    page.goto((site / "notebooks/00_tour.html").as_uri())
    page.wait_for_function("document.querySelector('audio').duration > 1")
    page.goto((site / "search.html").as_uri() + "?q=Geffe")
    expect(page.locator("#search-results a[href*='11_bandpass']").first).to_be_visible(timeout=PATIENCE_MS)
    page.close()


def test_only_the_designer_stays_still(site):
    for lesson in LESSONS:
        text = (site / f"notebooks/{lesson.stem}.html").read_text("utf-8")
        players = re.findall(r'<div class="course-player" ([^>]*)>', text)
        assert len(players) == text.count('<div class="course-still') - lesson.name.startswith("17_") > 0
        for player in players:  # with its sounds
            assert 0 < sum((site / assets.FOLDER / name).stat().st_size for name in assets.named_in(player)) <= 3e6


def test_every_deck_prints(site, browser):
    assert slide_faults(site, browser) == []


def test_a_finger_and_the_keyboard_move_sliders_and_handles(site, phone):
    phone.goto((site / "notebooks/05_butterworth.html").as_uri())
    circle, corners, _ = (make() for _, make, _ in in_the_lessons("05"))
    playing.start(phone, 0)
    first, (x, y, width, height) = playing.pixels(phone, 0), playing.box(phone, 0, "input")
    phone.swipe((round(x + 8 + (width - 16) / 13), round(y + height / 2)), (round(x + width), round(y + height / 2)))
    assert playing.shown(phone, 0)["controls"] == ["14"] and playing.pixels(phone, 0) != first
    playing.focus(phone, 0, "input")
    for key, order in (("ArrowLeft", "13"), ("Home", "1"), ("ArrowRight", "2")):
        phone.press(key)
        playing.assert_true_to(circle, seen := playing.shown(phone, 0))
        assert seen["controls"] == [order]
    assert playing.pixels(phone, 0) == first

    playing.start(phone, 1)
    x, y, width, height = playing.box(phone, 1, ".course-handle", 1)
    phone.swipe((round(x + width / 2), round(y + height / 2)), (round(x + width / 2 + 50), round(y + height / 2 - 8)))
    playing.assert_true_to(corners, playing.shown(phone, 1))
    dragged = corners.values["stop_corner"]
    assert 28e3 < dragged[0] < 34e3 and dragged[1] == 40 and corners.values["pass_corner"] == (15e3, 1)
    playing.focus(phone, 1, ".course-handle", 1)
    phone.press("ArrowDown")
    playing.assert_true_to(corners, playing.shown(phone, 1))
    assert corners.values["stop_corner"][0] == dragged[0] and corners.values["stop_corner"][1] < dragged[1]
    playing.focus(phone, 1, "button")
    phone.press("Enter")
    assert "N ≥ 22.34" in playing.shown(phone, 1)["readout"]
    assert phone.evaluate("() => document.documentElement.scrollWidth") <= 375


def test_keys_step_over_unrecorded_stops_and_a_control_that_must_move_says_so(server, phone):
    phone.goto(f"{server}/notebooks/12_ladders.html")
    playing.start(phone, 0)
    playing.focus(phone, 0, "input", 1)
    phone.press("ArrowRight")
    seen = playing.shown(phone, 0)
    assert seen["controls"][1] not in ("0 F", "100 mF") and not seen["remark"]
    phone.press("Home")
    playing.focus(phone, 0, "input", 0)
    phone.press("ArrowRight")  # the lesson asks for a sweep of this one, so it has every stop
    assert playing.shown(phone, 0)["controls"] == ["100 mH", "0 F", "0 H"]
    playing.focus(phone, 0, "input", 1)
    phone.press("End")
    seen = playing.shown(phone, 0)
    assert seen["controls"][1] == "3 F" and f"Take L1 is now {seen['controls'][0]}" in seen["remark"]
    playing.assert_true_to(next(in_the_lessons("12"))[1](), seen)


def test_a_slider_never_turns_back_under_a_finger(site, phone):
    phone.goto((site / "notebooks/02_resonators.html").as_uri())
    playing.start(phone, 1)
    playing.focus(phone, 1, "input", 1)
    phone.press("ArrowRight")  # onto a stop of L that was recorded with one C alone
    note = "track.addEventListener('input', () => stops.push(track.valueAsNumber))"
    track = "document.querySelectorAll('.course-player')[1].querySelectorAll('input')[2]"
    phone.evaluate(f"() => {{ const track = {track}; window.stops = []; {note} }}")
    x, y, width, height = playing.box(phone, 1, "input", 2)
    phone.swipe((round(x + 8 + (width - 16) / 3), round(y + height / 2)), (round(x + 8), round(y + height / 2)))
    stops = phone.evaluate("() => stops")
    assert len(set(stops)) > 1 and stops == sorted(stops, reverse=True)


def test_a_picture_is_enlarged_and_says_that_there_is_more(site, phone):
    phone.goto((site / "notebooks/02_resonators.html").as_uri())
    width = "() => document.querySelector('.course-picture img').offsetWidth"
    phone.until(
        "() => { const p = document.querySelector('.course-picture img'); p.scrollIntoView(); return p.complete }"
    )
    before = phone.evaluate(width)
    phone.evaluate("() => document.querySelector('.course-picture button').focus()")
    phone.press("Enter")
    assert phone.evaluate(width) == pytest.approx(2 * before, abs=1)
    assert phone.until("() => document.querySelector('.course-frame').matches('.course-more')")
    assert phone.evaluate("() => document.documentElement.scrollWidth") <= 375


def test_a_drill_can_be_worked(site, phone):
    phone.goto((site / "notebooks/05_butterworth.html").as_uri())
    drill = "document.querySelector('.course-drill-cell')"
    phone.until(f"() => {{ {drill}.scrollIntoView({{behavior: 'instant'}}); return !!{drill}.querySelector('input') }}")
    phone.evaluate(f"() => {drill}.querySelector('input').focus()")
    for key in ("7", "7", "7", "Enter", "Tab"):
        phone.press(key)
    assert "✗" in phone.until(f"() => {drill}.querySelector('.course-drill-verdict').innerText")
    phone.evaluate(f"() => [...{drill}.querySelectorAll('button')].find(b => /working/.test(b.textContent)).focus()")
    phone.press("Enter")
    assert phone.until(f"() => {drill}.querySelectorAll('.course-drill-working li mjx-container').length")


def test_a_recording_is_fetched_only_once_it_is_near_and_a_lost_one_is_owned_up_to(server, browser):
    page, fetched = browser.new_page(), []
    page.on("request", lambda request: fetched.append(request.url.rpartition("/")[2]))
    page.goto(f"{server}/notebooks/05_butterworth.html")
    players = page.locator(".course-player")
    names = [player.get_attribute("data-recording").rpartition("/")[2] for player in players.all()]
    assert not set(names) & set(fetched)
    page.route(f"**/{names[2]}", lambda route: route.abort())
    players.first.scroll_into_view_if_needed()
    expect(players.first.locator(".course-stage")).to_be_visible()
    assert set(names) & set(fetched) == {names[0]}
    players.last.scroll_into_view_if_needed()
    expect(players.last).to_contain_text("could not be loaded")
    expect(players.last.locator(".course-still img")).to_be_visible()
    page.close()


def test_a_sound_is_that_of_the_setting_shown(site, browser):
    tab = readers.ChromiumTab(browser, 1280, 800)
    tab.goto((site / "notebooks/00_tour.html").as_uri())
    playing.start(tab, 0)
    tab.page.get_by_role("slider", name="Poles").fill("20")
    tab.page.get_by_role("button", name="▶ After").click()
    explorer = next(in_the_lessons("00"))[1]()
    playing.assert_true_to(explorer, seen := playing.shown(tab, 0))
    assert seen["controls"] == ["Butterworth", "23"] and "nearest setting" in seen["remark"]
    played = site / assets.FOLDER / tab.until("() => Player.playing.duration > 1 && Player.playing.src").split("/")[-1]
    assert played.read_bytes() == wav(explorer.sounds["After"](**explorer.values))
    tab.close()


@pytest.mark.parametrize(("name", "theme", "width"), [("03_biquads", "dark", 375), ("18_to_digital", "light", 1400)])
def test_axe_finds_nothing_in_a_lesson_that_is_playing(site, browser, name, theme, width):
    tab = readers.ChromiumTab(browser, width, 800, color_scheme=theme)
    tab.goto((site / f"notebooks/{name}.html").as_uri())
    for n in range(tab.page.locator(".course-player").count()):
        playing.start(tab, n)
    assert axe_faults(tab.page) == []
    tab.close()
