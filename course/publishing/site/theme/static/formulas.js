// MathJax 3 never breaks a line, and a formula that is cut off at a phone's edge can read as a wrong number.
// So one that is too wide is broken where a typesetter would break it, and what is still too wide is made smaller.

const isRelation = (part) => part.matches('mjx-mo[space="4"]');
const isWideSpace = (part) => part.matches("mjx-mstyle:has(> mjx-mspace:only-child)") && part.offsetWidth > 10;

// Where a formula may break, from the best place to the worst. Each says whether a part may leave the run before it.
const BREAKS = {
  "course-clause": (run) => isWideSpace(run.at(-1)),
  "course-side": (run, part) => isRelation(part) && run.some(isRelation),
  "course-term": (run, part) =>
    part.matches('mjx-mo:is([space="3"], [space="4"])') || run.at(-1).matches("mjx-mo:has(.mjx-c2C)"),
};

/** The parts in boxes within boxes, so that a box moves to a new line whole before it breaks inside. */
function boxed(parts, [level, ...finer]) {
  if (!level) return parts;
  const runs = [];
  for (const part of parts) {
    if (!runs.length || BREAKS[level](runs.at(-1), part)) runs.push([]);
    runs.at(-1).push(part);
  }
  return runs.map((run) => {
    const box = Object.assign(document.createElement("span"), { className: level });
    box.append(...boxed(run, finer));
    return box;
  });
}

function fitFormula(formula, room) {
  formula.style.removeProperty("--fit-line");
  if (!formula.matches(".course-broken")) {
    if (formula.offsetWidth <= room) return;
    formula.append(...boxed([...formula.children], Object.keys(BREAKS)));
    formula.classList.add("course-broken");
  }
  const widest = Math.max(...[...formula.querySelectorAll(".course-term")].map((term) => term.offsetWidth));
  if (widest > room) formula.style.setProperty("--fit-line", (room - 2) / widest);
}

const formulasIn = new WeakMap();
const lineWatcher = new ResizeObserver((changes) =>
  requestAnimationFrame(() => {
    for (const { target, contentRect } of changes) {
      if (contentRect.width) for (const formula of formulasIn.get(target)) fitFormula(formula, contentRect.width);
    }
  }),
);

/** Fit these formulas to their lines from now on. A table is as wide as it needs to be, and scrolls. */
function watchFormulas(within) {
  for (const formula of within.querySelectorAll("mjx-math:not(table *)")) {
    const line = formula.parentElement.parentElement.closest("p, li, div, summary, h1, h2, h3, h4");
    formulasIn.set(line, [...(formulasIn.get(line) ?? []).filter((known) => known.isConnected), formula]);
    lineWatcher.unobserve(line);
    lineWatcher.observe(line);
  }
}
