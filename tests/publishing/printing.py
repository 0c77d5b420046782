"""What would go wrong on paper, measured on a built site.

To check one: python -m tests.publishing.printing FOLDER
"""

import json
import sys
from pathlib import Path

from tests.browser import CHROMIUM_NAMES, chromium
from tests.conftest import program

ROOT = Path(__file__).parents[2]
PIXELS_PER_MM = 96 / 25.4
SHEET = {"width": int(178 * PIXELS_PER_MM), "height": int(247 * PIXELS_PER_MM)}
"""Inside the margins: A4 is the narrower, and Letter the shorter."""

SETTLE = """async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    await window.slidesFitted;
    await window.linesFitted;
    await new Promise(requestAnimationFrame);
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
}"""
ON_PAPER = r"""() => {
    dispatchEvent(new Event('beforeprint'));
    const shown = (selector) => [...document.querySelectorAll(selector)].filter(part => part.checkVisibility());
    const words = (part) => (part.alt || part.textContent).replace(/\s+/g, ' ').slice(0, 60);
    const list = (fault, parts) => parts.map(part => `${fault}: ${words(part)}`);
    const box = (part) => part.getBoundingClientRect();
    const blocks = shown('article :is(blockquote, tr, img, pre, mjx-math, .course-still, .course-drill-still)');
    const text = document.body.innerText;
    return [
        ...list('too wide', blocks.filter(part => box(part).right > innerWidth + 1 || box(part).left < -1)),
        ...list('cut off', shown('article pre').filter(part => part.scrollWidth > part.clientWidth + 1)),
        ...list('taller than a sheet', blocks.filter(part => !part.matches('pre') && box(part).height > innerHeight)),
        ...list('not for paper', shown('aside, header, footer, audio, button, input, canvas, details:not([open])')),
        ...list('not black', shown('article :is(p, td, h2)').filter(p => getComputedStyle(p).color !== 'rgb(0, 0, 0)')),
        ...text.match(/run this cell|Type your id below|Not answered yet/gi) ?? [],
        ...document.documentElement.scrollWidth > innerWidth + 1 ? ['wider than the sheet'] : [],
    ];
}"""
SLIDES = r"""() => [...document.querySelectorAll('.slide')].map(slide => {
    const frame = slide.getBoundingClientRect();
    const boxes = [...slide.querySelectorAll('img, table, pre, mjx-math')].map(part => part.getBoundingClientRect());
    return {
        'is too tall for two to a sheet': frame.height > 123 * 96 / 25.4,
        'overflows': boxes.some(box => box.width && (box.left < frame.left || box.right > frame.right)) ||
            [...slide.querySelectorAll('.part')].some(part => part.scrollWidth > part.clientWidth + 1),
        'has type under 9 points': parseFloat(getComputedStyle(slide.firstElementChild).fontSize) < 12,
        'has no title': !slide.querySelector('h2'),
        'has only a title': slide.querySelectorAll('.part').length < 2,
        'keeps something folded': !!slide.querySelector('details:not([open])'),
        'lacks a picture': [...slide.querySelectorAll('img')].some(picture => !picture.naturalWidth),
        'shows markup': !!slide.querySelector('mjx-merror') ||
            /\$|\\[(a-z]|\*\*\w+\*\*|run this/i.test(slide.innerText),
    };
})"""


def pages_of(site, starts=("",)):
    """The site's pages whose paths start so."""
    names = (path.relative_to(site).as_posix() for path in sorted(site.rglob("*.html")))
    return [name for name in names if name.startswith(starts) and not name.startswith("_")]


def settle(page):
    """Wait until the formulas are set, and whatever depends on their size has followed."""
    page.evaluate(SETTLE)


def cut_formulas(page):
    """Those that run past the end of their line on the screen, in a fold or not."""
    page.evaluate("window.folds = [...document.querySelectorAll('details:not([open])')]; folds.map(f => f.open = true)")
    settle(page)
    cut = page.evaluate("""() => [...document.querySelectorAll('mjx-math:not(table *)')].filter(formula => {
        const line = formula.closest('p, li, div').getBoundingClientRect();
        const past = part => part.getBoundingClientRect().right > line.right + 1;
        return formula.checkVisibility() && [...formula.querySelectorAll(':scope > *, .course-term')].some(past);
    }).map(formula => formula.parentElement.textContent)""")
    page.evaluate("folds.map(f => f.open = false)")
    return cut


def faults_on_paper(page):
    """What is wrong with the page as it stands, once it is printed."""
    page.set_viewport_size(SHEET)
    page.emulate_media(media="print")
    return page.evaluate(ON_PAPER)


def print_faults(site, browser, starts=("notebooks/", "exercises/", "solutions/", "docs/")):
    """What is wrong with these pages when they are printed from the dark theme."""
    page, faults = browser.new_page(viewport=SHEET, color_scheme="dark"), []
    for name in pages_of(site, starts):
        page.emulate_media(media="screen")
        page.goto((site / name).as_uri())
        settle(page)
        faults += [f"{name}: {fault}" for fault in faults_on_paper(page)]
    page.close()
    return faults


def slide_faults(site, browser, starts=("",)):
    """What is wrong with the handouts of the course's lessons whose names start so."""
    page, faults = browser.new_page(viewport=SHEET | {"width": 703}), []
    page.on("request", lambda r: "/_data/" in r.url and r.url.endswith(".js") and faults.append(f"{r.url} was loaded"))
    for lesson in (path for path in sorted(ROOT.glob("notebooks/*.ipynb")) if path.name.startswith(starts)):
        page.emulate_media(media="screen")
        page.goto((site / f"slides/{lesson.stem}.html").as_uri())
        settle(page)
        page.emulate_media(media="print")
        slides = page.evaluate(SLIDES)
        if len(slides) != slides_in(lesson):
            faults.append(f"{lesson.stem} has {len(slides)} of its {slides_in(lesson)} slides")
        for number, slide in enumerate(slides, 1):
            faults += [f"{lesson.stem}: slide {number} {fault}" for fault, found in slide.items() if found]
    page.close()
    return faults


def slides_in(lesson):
    kinds = [
        cell["metadata"].get("slideshow", {}).get("slide_type") for cell in json.loads(lesson.read_bytes())["cells"]
    ]
    return kinds.count("slide") + kinds.count("subslide")


if __name__ == "__main__":
    with chromium(program(*CHROMIUM_NAMES)) as running:
        built = Path(sys.argv[1]).resolve()
        print(*print_faults(built, running), *slide_faults(built, running), sep="\n")
