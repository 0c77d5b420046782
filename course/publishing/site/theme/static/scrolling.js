// Whatever scrolls sideways fades at the edge while there is more, and takes the focus so that keys can move it.

function markScrolling(element) {
  const scrolls = element.scrollWidth > element.clientWidth && /auto|scroll/.test(getComputedStyle(element).overflowX);
  if (scrolls) element.tabIndex = 0;
  else element.removeAttribute("tabindex");
  const hidden = element.scrollWidth - element.clientWidth - element.scrollLeft;
  element.classList.toggle("course-more", scrolls && hidden > 3);
}

const scrollWatcher = new ResizeObserver((changes) => changes.forEach(({ target }) => markScrolling(target)));

/** Watch what is within this element now, once its formulas have their final size. */
async function watchScrolling(within) {
  await window.MathJax?.startup?.promise;
  await new Promise(requestAnimationFrame); // a font starts to load only when something is laid out in it
  await document.fonts.ready;
  watchFormulas(within);
  const wide = ".math, mjx-container, pre, table, .table-wrapper, .cell_output .output, .slide .part";
  for (const element of within.querySelectorAll(`${wide}, .course-live, .course-frame`)) {
    scrollWatcher.observe(element);
    element.onscroll = () => markScrolling(element);
  }
}

addEventListener("load", () => (window.linesFitted = watchScrolling(document)));
