// An explorer with no kernel: the browser's own controls, and a Recording where canvas.js expects Python.
// `Player.go` is the only way to move, and it sets the controls and the picture together.

class Player {
  constructor(element, recording, pictures) {
    Object.assign(this, { recording, pictures, listeners: {}, inputs: [] });
    this.traits = { about: { ...recording.figure, still: "course-no-still" }, density: Infinity, nudged: {} };
    this.sounds = JSON.parse(element.dataset.sounds);
    const root = make(element, "div", { className: "course-explorer" });
    root.addEventListener("pointerdown", () => (this.grasped = this.setting), true);
    for (const end of ["lostpointercapture", "pointercancel", "change", "keydown"]) {
      root.addEventListener(end, () => (this.grasped = null), true);
    }
    const bar = make(root, "div", { className: "course-controls" });
    recording.controls.forEach((control, c) => control.kind !== "handle" && this.addControl(bar, control, c));
    const view = make(root, "div");
    this.addButtons(make(bar, "div", { className: "course-buttons" }), view);
    this.remark = make(root, "p", { className: "course-remark" });
    this.remark.setAttribute("role", "status");
    if (!recording.whole) {
      const textContent = "This page holds some of the settings. In JupyterLab the controls move in finer steps.";
      make(root, "p", { className: "course-coarse", textContent });
    }
    this.jump(recording.opening);
    element.classList.add("course-playing");
    courseCanvas.render({ model: this, el: view });
  }

  // What canvas.js asks of a widget's model.
  get(trait) {
    return this.traits[trait];
  }
  on(event, listener) {
    (this.listeners[event] ??= []).push(listener);
  }
  save_changes() {}
  set(trait, value) {
    const c = this.recording.controls.findIndex(({ name }) => name === value.name);
    if (trait === "dragged") this.drag(c, value.x, value.y);
    if (trait === "nudged") this.nudge(c, value.x, -value.y);
  }

  /** Show the recorded setting nearest to `wanted`, and say so if a control that is not `held` had to move. */
  go(wanted, held) {
    const setting = (this.setting = this.recording.nearest(wanted, held));
    const moved = this.recording.controls.flatMap(({ kind, label, stops }, c) => {
      if (setting[c] === wanted[c]) return [];
      return kind === "handle" ? `“${label}” has moved` : `${label} is now ${stops[setting[c]]}`;
    });
    this.remark.textContent = moved.length ? `To reach a recorded setting, ${moved.join(", and ")}.` : "";
    this.inputs.forEach((show, c) => show(setting[c]));
    const frame = (this.traits.frame = this.recording.frame(setting));
    const changed = frame.on === this.traits.background?.number ? "frame" : "background";
    this.traits.background = { number: frame.on, decoded: this.pictures[frame.on] };
    for (const listener of this.listeners[`change:${changed}`] ?? []) listener();
  }

  jump(changes) {
    this.grasped = null;
    const held = this.recording.controls.flatMap(({ name }, c) => (name in changes ? c : []));
    this.go(this.recording.with(this.setting, changes), held);
  }

  /**
   * Move one control to the stop within its reach that costs least. One that costs Infinity is ruled out.
   * A whole drag has the reach with which it was `grasped`, or it would find new stops behind it as it went.
   */
  move(c, cost) {
    const from = this.grasped ?? this.setting;
    const stop = least(this.recording.reachable(from, c), cost) ?? this.setting[c];
    if (stop === this.setting[c]) this.inputs[c]?.(stop);
    else this.go(from.with(c, stop), [c]);
  }

  /** A drag that is nearly level keeps to the handle's own row of stops, and one nearly upright to its column. */
  drag(c, x, y) {
    const { stops } = this.recording.controls[c];
    const [x0, y0] = stops[(this.grasped ?? this.setting)[c]];
    const strayed = (along, across) => (Math.abs(across) < Math.abs(along) / 4 ? 10 : 0);
    const [level, upright] = [strayed(x - x0, y - y0), strayed(y - y0, x - x0)];
    this.move(c, (stop) => {
      const [right, down] = stops[stop];
      return Math.hypot(right - x, down - y) + level * Math.abs(down - y0) + upright * Math.abs(right - x0);
    });
  }

  /** One press of an arrow key. `nudged` is left empty, so the totals that canvas.js sends are single steps. */
  nudge(c, dx, dy) {
    const { stops } = this.recording.controls[c];
    for (let steps = Math.abs(dx + dy); steps > 0; steps--) {
      const [x, y] = stops[this.setting[c]];
      this.move(c, (stop) => {
        const [right, down] = [stops[stop][0] - x, stops[stop][1] - y];
        const [along, across] = dx ? [right * Math.sign(dx), down] : [down * Math.sign(dy), right];
        return along > 0.5 ? along + 4 * Math.abs(across) : Infinity;
      });
    }
  }

  addControl(bar, { kind, label, stops }, c) {
    const row = make(bar, "label", { className: `course-${kind}` });
    if (kind === "switch") {
      const box = make(row, "input", { type: "checkbox", onchange: () => this.choose(c, Number(box.checked)) });
      make(row, "span", { textContent: label });
      this.inputs[c] = (stop) => (box.checked = stop === 1);
    } else if (kind === "menu") {
      make(row, "span", { textContent: label });
      const menu = make(row, "select", { onchange: () => this.choose(c, menu.selectedIndex) });
      for (const textContent of stops) make(menu, "option", { textContent });
      this.inputs[c] = (stop) => (menu.selectedIndex = stop);
    } else {
      this.addSlider(row, label, stops, c);
    }
  }

  choose(c, stop) {
    this.go(this.setting.with(c, stop), [c]);
  }

  /** The track has all of the notebook's stops, so that the thumb stands where it would there. */
  addSlider(row, label, stops, c) {
    make(row, "span", { textContent: label });
    const track = make(row, "input", { type: "range", min: 0, max: stops.length - 1, ariaLabel: label });
    const reading = make(row, "span", { className: "course-reading" });
    track.oninput = () => {
      const [from, to] = [this.setting[c], track.valueAsNumber];
      // A key or a screen reader asks for the very next stop, and must get somewhere even if that was not recorded.
      this.move(c, (stop) => (this.grasped || (stop - from) * (to - from) > 0 ? Math.abs(stop - to) : Infinity));
    };
    this.inputs[c] = (stop) => {
      track.value = stop;
      track.setAttribute("aria-valuetext", (reading.textContent = stops[stop]));
    };
  }

  addButtons(bar, view) {
    const button = (textContent, onclick) => make(bar, "button", { type: "button", textContent, onclick });
    for (const [name, changes] of this.recording.presets) button(name, () => this.jump(changes));
    for (const name of Object.keys(this.sounds)) button(`▶ ${name}`, () => this.play(name));
    button("Reset", () => this.jump(this.recording.opening));
    bar.append(enlargeButton(view));
  }

  /** Only the settings that the lesson names have their sound, so the controls go to the nearest of those first. */
  play(name) {
    const { heard } = this.recording;
    const settings = heard.map((named) => this.recording.with([], named));
    const cost = (i) => settings[i].reduce((sum, stop, c) => sum + this.recording.apart(c, stop, this.setting[c]), 0);
    const nearest = least(heard.keys(), cost);
    if (cost(nearest) > 0 && new Set(this.sounds[name]).size > 1) {
      this.jump(heard[nearest]);
      this.remark.textContent = "The controls have moved to the nearest setting whose sound is on this page.";
    }
    Player.playing?.pause();
    Player.playing = new Audio(this.sounds[name][nearest]);
    Player.playing.play().catch(() => {}); // overtaken by the next sound, or there is no loudspeaker
  }
}

function make(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

whenSeen(".course-player:not(.course-handout *)", async (element) => {
  const recording = new Recording(await loadData(element.dataset.recording));
  element.player = new Player(element, recording, await recording.pictures());
});
