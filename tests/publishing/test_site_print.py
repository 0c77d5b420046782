"""Handouts and accessibility, on a site in which one lesson and its set are whole."""

import re

import nbformat
import pytest

from course.publishing.site import handout
from tests.publishing.accessibility import VIEWS, axe_faults, site_axe_faults
from tests.publishing.printing import settle, slides_in
from tests.publishing.small_site import ROOT, build_from, small_course

LESSON = "05_butterworth"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    course = small_course(tmp_path_factory.mktemp("course"), "notebooks/05", "exercises/05")
    lesson = nbformat.read(course / f"notebooks/{LESSON}.ipynb", 4)
    for cell in lesson.cells:  # paper shows only the stills, and recording the rest would take minutes
        if "explorer" in cell.metadata.get("tags", ()) or cell.source.startswith("drill("):
            kind = "markdown" if cell.source.startswith("drill(") else "html"
            cell.source = f"display({{'text/{kind}': {cell.source}.still()}}, raw=True)"
    nbformat.write(lesson, course / f"notebooks/{LESSON}.ipynb")
    return build_from(course, tmp_path_factory.mktemp("site"), draft=True)


@pytest.fixture
def page(browser):
    page = browser.new_page()
    yield page
    page.close()


def test_answers_print_at_the_end_unless_they_have_been_opened(site, page):
    page.goto((site / f"notebooks/{LESSON}.html").as_uri())
    settle(page)
    page.get_by_text("What you should have seen").first.click()
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    lesson, answers = page.locator("article").inner_text().split("\nAnswers\n")
    assert "One on each side: they are" in lesson and "One on each side: they are" not in answers
    assert "The three concessions give" in answers and "The three concessions give" not in lesson
    assert "Multiplied out, the denominators" in lesson  # which is optional
    assert re.findall(r"Answer (\d+) is at the end", lesson) == re.findall(r"Answer (\d+) ·", answers) != []
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator("details[open]").count() == 1 and not page.locator(".course-on-paper").count()


def test_slides_print_two_to_a_sheet_and_are_reached_only_from_their_lesson(site, page):
    page.goto((site / f"slides/{LESSON}.html").as_uri())
    settle(page)
    for paper in ("A4", "Letter"):
        sheets = len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))
        assert sheets == (slides_in(ROOT / f"notebooks/{LESSON}.ipynb") + 1) // 2
    texts = [*site.glob("*/*.html"), site / "index.html", site / "searchindex.js"]
    linking = [path for path in texts if f"slides/{LESSON}" in path.read_text("utf-8")]
    assert linking == [site / f"notebooks/{LESSON}.html"]


def test_slides_without_their_answers_keep_back_the_pictures_that_give_them(site, page):
    page.goto((site / f"slides/{LESSON}.html").as_uri())
    assert "Q = 1.307" in page.locator(".course-telling").first.inner_text()
    page.get_by_label("Show the answers").uncheck()
    assert not page.locator("details:visible, .course-telling :visible").count() and page.locator("img:visible").count()


def test_a_blank_set_says_that_it_marks_nothing_and_keeps_its_hints(site, page):
    page.goto((site / f"exercises/{LESSON}.html").as_uri())
    text = page.locator("article").inner_text()
    assert "marks nothing" in text and "Hint 1 of" in text and "Your numbers" in text
    assert not re.search(r"homework\.|0 of \d|student_id", text)


def test_a_handout_shows_the_code_and_the_pictures_that_the_lecture_does():
    def code(source, kind, *tags):
        shown = nbformat.v4.new_output("display_data", {"text/html": f"<i>made by {source[0]}</i>"})
        metadata = {"slideshow": {"slide_type": kind}, "tags": list(tags)}
        return nbformat.v4.new_code_cell(source, metadata=metadata, outputs=[shown])

    cells = [code("a < 1", "slide", "show-code"), code("b = 2", "-", "beside"), code("c = 3", "skip")]
    lesson = nbformat.v4.new_notebook(cells=[*cells, code("d = 4", "slide", "same-picture")])
    before = nbformat.writes(lesson)
    html = handout.page(lesson, "lesson")
    assert re.findall(r"made by (\w)", html) == ["a", "b", "b", "d"]
    assert "a &lt; 1" in html and "b = 2" not in html and nbformat.writes(lesson) == before


def test_axe_finds_nothing(site, browser):
    assert site_axe_faults(site, browser, ("index", "exercises/05"), VIEWS[:1]) == []
    assert site_axe_faults(site, browser, ("search", "slides/05"), VIEWS[1:2]) == []


def test_axe_would_find_a_fault(page):
    page.set_content('<main><a href="there"></a></main>')
    assert any(fault.startswith("link-name") for fault in axe_faults(page))
