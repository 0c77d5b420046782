// A JupyterLab extension, small enough to need no bundler. It runs the notebook, hands it to jupyterlab-deck,
// and adds what a lecture needs: a clicker's keys, a slide number, and type that shrinks before it overflows.
(() => {
  const HERE = document.currentScript.src;
  const NEXT = ["ArrowRight", "ArrowDown", "PageDown", " "];
  const BACK = ["ArrowLeft", "ArrowUp", "PageUp", "Backspace"];
  const TAGS = ["show-code", "title", "question", "worked", "beside", "above"];
  const SMALLEST = 0.6;

  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const kind = (cell) => cell.model.getMetadata("slideshow")?.slide_type;
  const presenting = () => document.body.dataset.jpDeckMode === "presenting";
  const onScreen = (notebook) => [...notebook.node.querySelectorAll(".jp-deck-mod-onscreen")];
  const height = (notebook) => {
    const boxes = onScreen(notebook).map((cell) => cell.getBoundingClientRect()).filter((box) => box.height);
    return Math.max(0, ...boxes.map((box) => box.bottom)) - Math.min(innerHeight, ...boxes.map((box) => box.top));
  };

  async function runNotebook(app) {
    await app.restored;
    while (!app.shell.currentWidget?.sessionContext) await pause(100);
    const panel = app.shell.currentWidget;
    await panel.context.ready;
    await panel.sessionContext.ready;
    await panel.sessionContext.session.kernel.info;
    await app.commands.execute("notebook:run-all-cells");
    return panel.content;
  }

  function fit(notebook) {
    const shows = (selector) => onScreen(notebook).some((cell) => cell.matches(selector));
    notebook.toggleClass("course-has-beside", shows(".course-beside"));
    notebook.toggleClass("course-has-question", shows(".course-question"));
    notebook.toggleClass("course-has-answer", onScreen(notebook).some((cell) => cell.matches(".jp-MarkdownCell") && cell.querySelector("details[open]")));
    const tooWide = () => onScreen(notebook).some((cell) =>
      [...cell.querySelectorAll(".jp-RenderedHTMLCommon, .jp-OutputArea-output, mjx-container[display]")]
        .some((part) => part.scrollWidth > part.clientWidth + 2));
    const fits = (stage, size) => {
      document.body.style.setProperty("--stage", stage);
      document.body.style.setProperty("--fit", size.toFixed(2));
      return height(notebook) <= 0.94 * innerHeight && !tooWide();
    };
    // An explorer's picture gives way first, down to 50 % of the screen's height, and then the type.
    for (let stage = 70; stage > 50; stage -= 4) if (fits(stage, 1)) return;
    for (let size = 1; size >= SMALLEST; size -= 0.04) if (fits(50, size)) return;
  }

  function steer(notebook, counter) {
    const cells = notebook.widgets;
    const indices = (kinds) => cells.flatMap((cell, i) => (kinds.includes(kind(cell)) ? [i] : []));
    const [slides, stops] = [indices(["slide", "subslide"]), indices(["slide", "subslide", "fragment"])];
    const refresh = () => fit(notebook);
    // At each step JupyterLab resets the cursor in every cell's editor, though none is in sight. That doubles its time.
    const trim = notebook._trimSelections;
    notebook._trimSelections = () => presenting() || trim.call(notebook);
    // The steps of a slide have their room from the start, so only a new slide needs fitting.
    const arrive = () => {
      const number = `${slides.filter((i) => i <= notebook.activeCellIndex).length} / ${slides.length}`;
      if (number !== counter.textContent || notebook.hasClass("course-has-question")) refresh();
      counter.textContent = number;
    };
    // Moving a control may lengthen its readout. Refit only then, so that the picture holds still under the hand.
    const overflows = () => height(notebook) > 0.99 * innerHeight;
    const go = (index) => {
      if (index === undefined) return;
      for (const answer of notebook.node.querySelectorAll("details[open]")) {
        if (slides.includes(index)) answer.open = false;
      }
      notebook.activeCellIndex = index;
      document.activeElement?.blur();
    };
    const next = () => {
      const held = notebook.node.querySelector(".jp-deck-mod-onscreen.jp-deck-mod-visible details:not([open], .course-drill-still *)");
      if (held) held.open = true;
      else go(stops.find((i) => i > notebook.activeCellIndex));
    };
    const onKey = (event) => {
      if (!presenting() || event.ctrlKey || event.metaKey || event.altKey) return;
      const inControl = event.target.closest?.(".course-explorer, .course-drill, .cm-editor");
      if (event.key === "Escape" && !event.shiftKey) return document.activeElement?.blur();
      if ((inControl && !event.key.startsWith("Page")) || ["Tab", "Escape"].includes(event.key)) return;
      event.stopPropagation(); // a stray key must not reach the notebook, where x cuts a cell
      if (NEXT.includes(event.key)) next();
      else if (BACK.includes(event.key)) go(stops.findLast((i) => i < notebook.activeCellIndex));
      else if (event.key === "Home" || event.key === "End") go(slides.at(event.key === "Home" ? 0 : -1));
      else if (event.key === "f") document.fullscreenElement ? document.exitFullscreen() : document.body.requestFullscreen();
      else return;
      event.preventDefault();
    };
    addEventListener("keydown", onKey, true);
    addEventListener("dblclick", (event) => presenting() && event.stopPropagation(), true); // it would edit the cell
    addEventListener("resize", refresh);
    addEventListener("toggle", refresh, true);
    notebook.activeCellChanged.connect(() => setTimeout(arrive));
    const hasDrill = ({ target }) => target.matches(".jp-deck-mod-onscreen:has(.course-drill)"); // it shrinks again too
    const sizes = new ResizeObserver((changed) => requestAnimationFrame(() => (overflows() || changed.some(hasDrill)) && refresh()));
    for (const cell of cells) sizes.observe(cell.node);
    arrive();
  }

  async function activate(app) {
    add(document.head, "link", { rel: "stylesheet", href: new URL("slides.css", HERE) });
    const curtain = add(document.body, "div", { className: "course-curtain", textContent: "Running the lesson…" });
    try {
      const notebook = await runNotebook(app);
      // A cell that fails stops Run All. Stay in the notebook then, where the lecturer can read why.
      const failed = notebook.widgets.find((cell) => cell.model.outputs?.toJSON().some((o) => o.output_type === "error"));
      if (failed) return notebook.scrollToCell(failed);
      for (const cell of notebook.widgets) {
        for (const tag of TAGS) cell.toggleClass(`course-${tag}`, !!cell.model.getMetadata("tags")?.includes(tag));
      }
      notebook.activeCellIndex = 0;
      await app.commands.execute("deck:start");
      for (let node = notebook.node.parentElement; node; node = node.parentElement) node.classList.toggle("course-holds-deck", node.matches(".lm-Widget"));
      steer(notebook, add(document.body, "div", { className: "course-counter" }));
    } finally {
      curtain.remove();
    }
  }

  // What JupyterLab expects of a prebuilt extension: a container that hands out its one module.
  const plugin = { id: "course-slides:plugin", autoStart: true, activate: (app) => void activate(app) };
  (window._JUPYTERLAB ??= {})["course-slides"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
