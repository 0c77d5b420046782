// The browser half of the live figure. Python sends a background picture and frames of shapes, all in page
// pixels (see frames.py); this paints them and reports gestures. There is no filter mathematics here.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

function add(parent, tag, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

const DENSE = 200; // points in a curve, beyond which it is worth painting fewer of them

function trace(ctx, xy, thinned, dx = 0, dy = 0) {
  let last = null; // where the pen is down
  for (let i = 0; i < xy.length; i += 2) {
    const drawable = !Number.isNaN(xy[i] + xy[i + 1]);
    if (last !== null && thinned && i - last < 8 && onTheWay(xy, last, i, i + 2)) continue;
    if (drawable) ctx[last === null ? "moveTo" : "lineTo"](xy[i] + dx, xy[i + 1] + dy);
    last = drawable ? i : null;
  }
}

// Whether a point is within a fifth of a pixel of the line between two others. Never, if one of them is missing.
function onTheWay(xy, from, point, to) {
  const [ax, ay] = [xy[point] - xy[from], xy[point + 1] - xy[from + 1]];
  const [bx, by] = [xy[to] - xy[from], xy[to + 1] - xy[from + 1]];
  return ax * bx + ay * by >= ax * ax + ay * ay && Math.abs(ax * by - ay * bx) <= 0.2 * Math.hypot(bx, by);
}

// A line of one screen pixel is painted several times as fast as a wider one. So a faint line that is little wider,
// as in a sheaf of trials, is made that thin, and darker by as much.
function pen(ctx, { stroke, width }) {
  const pixels = width * ctx.getTransform().a;
  const opacity = parseInt(stroke.slice(7), 16);
  if (pixels <= 1 || pixels > 1.5 || opacity > 200) return { strokeStyle: stroke, lineWidth: width };
  const darker = Math.min(Math.round(opacity * pixels), 255).toString(16).padStart(2, "0");
  return { strokeStyle: stroke.slice(0, 7) + darker, lineWidth: (0.99 * width) / pixels };
}

function paintPath(ctx, shape, xy) {
  ctx.beginPath();
  if (shape.marker) {
    for (let i = 0; i < xy.length; i += 2) {
      if (Number.isNaN(xy[i] + xy[i + 1])) continue;
      for (const part of shape.marker) trace(ctx, part, true, xy[i], xy[i + 1]); // a small dot needs few corners
    }
  } else {
    trace(ctx, xy, shape.count > DENSE);
  }
  if (shape.fill) {
    ctx.fillStyle = shape.fill;
    ctx.fill();
  }
  if (shape.stroke) {
    Object.assign(ctx, pen(ctx, shape), { lineJoin: shape.count > DENSE ? "bevel" : "round" });
    ctx.setLineDash(shape.dash);
    ctx.stroke();
  }
}

function paintText(ctx, shape, [x, y]) {
  if (!shape.text || Number.isNaN(x + y)) return;
  const lines = shape.text.split("\n");
  const pitch = 1.12 * shape.size;
  const height = pitch * lines.length;
  const top = { top: 0, bottom: -height, baseline: 0.25 * pitch - height }[shape.up] ?? -height / 2;
  ctx.translate(x, y);
  ctx.rotate((-shape.angle * Math.PI) / 180);
  ctx.font = `${shape.bold ? "bold " : ""}${shape.size}px "DejaVu Sans", Verdana, sans-serif`;
  Object.assign(ctx, { textAlign: shape.across, textBaseline: "middle" });
  if (shape.behind) {
    const width = Math.max(...lines.map((line) => ctx.measureText(line).width));
    ctx.fillStyle = shape.behind;
    ctx.fillRect(-width * { left: 0, center: 0.5, right: 1 }[shape.across] - 3, top - 2, width + 6, height + 4);
  }
  ctx.fillStyle = shape.fill ?? "transparent";
  lines.forEach((line, i) => ctx.fillText(line, 0, top + (i + 0.55) * pitch));
}

function paintFrame(ctx, frame) {
  // Copied, because the bytes in a message need not start on a multiple of four.
  const { buffer, byteOffset, byteLength } = frame.points;
  const points = new Float32Array(buffer.slice(byteOffset, byteOffset + byteLength));
  let start = 0;
  for (const shape of frame.shapes) {
    const xy = points.subarray(start, (start += 2 * shape.count));
    ctx.save();
    if (shape.clip) {
      const [left, bottom, right, top] = shape.clip;
      ctx.beginPath();
      ctx.rect(left, top, right - left, bottom - top);
      ctx.clip();
    }
    ("text" in shape ? paintText : paintPath)(ctx, shape, xy);
    ctx.restore();
  }
}

// Firefox shrinks a picture from only four of its pixels at a time, and so loses thin lines beyond a factor of two.
function halved(image, width) {
  if (image.width <= 2 * width) return image;
  const half = new OffscreenCanvas(Math.ceil(image.width / 2), Math.ceil(image.height / 2));
  half.getContext("2d").drawImage(image, 0, 0, half.width, half.height);
  return halved(half, width);
}

function report(model, trait, value) {
  model.set(trait, value);
  model.save_changes();
}

// JupyterLab changes the tab's icon whenever the kernel is busy, and the browser fetches it anew, twice for each
// frame. It finds the busy icon by its class, so that is put aside while an explorer is in hand.
function holdTheTabIcon(held) {
  const [from, to] = held ? ["favicon", "course-held"] : ["course-held", "favicon"];
  document.querySelector(`link.busy.${from}:not([rel=icon])`)?.classList.replace(from, to);
}

function makeHandle(model, stage, name) {
  const handle = add(stage, "button", "course-handle");
  handle.dataset.name = name;
  let grip = [0, 0];
  handle.onpointerdown = (event) => {
    const box = handle.getBoundingClientRect();
    grip = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
    handle.setPointerCapture(event.pointerId);
  };
  handle.onmousedown = (event) => {
    event.stopPropagation(); // or the notebook takes the focus for its cell
    handle.focus({ preventScroll: true });
  };
  handle.onpointermove = (event) => {
    if (!handle.hasPointerCapture(event.pointerId)) return;
    const box = stage.getBoundingClientRect();
    const scale = model.get("about").width / box.width;
    const [x, y] = [(event.clientX - grip[0] - box.left) * scale, (event.clientY - grip[1] - box.top) * scale];
    report(model, "dragged", { name, x, y, time: event.timeStamp });
  };
  handle.onkeydown = (event) => {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    event.stopPropagation();
    const [dx, dy] = ARROWS[event.key].map((step) => step * (event.shiftKey ? 5 : 1));
    const { x = 0, y = 0 } = model.get("nudged");
    report(model, "nudged", { name, x: x + dx, y: y + dy });
  };
  return handle;
}

function render({ model, el }) {
  const about = model.get("about");
  const root = add(el, "div", "course-live");
  const stage = add(root, "div", "course-stage");
  stage.style.setProperty("--aspect", about.width / about.height);
  stage.style.setProperty("--width", `${about.width}px`);
  const [back, front] = [add(stage, "canvas"), add(stage, "canvas")];
  back.setAttribute("role", "img");
  back.setAttribute("aria-label", about.alt);
  const readout = add(root, "div", "course-readout");
  readout.setAttribute("role", "status");
  const hideStill = add(root, "style");
  const handles = new Map();
  let picture = { number: null, image: null };
  let backIsStale = true;

  function paint() {
    const frame = model.get("frame");
    const width = Math.round(stage.clientWidth * devicePixelRatio);
    if (!width || frame.on !== picture.number) return; // out of sight, or its background is still on the way
    const scale = width / about.width;
    if (backIsStale || width !== back.width) {
      for (const canvas of [back, front]) Object.assign(canvas, { width, height: Math.round(about.height * scale) });
      const ctx = Object.assign(back.getContext("2d"), { imageSmoothingQuality: "high" });
      ctx.drawImage(halved(picture.image, width), 0, 0, back.width, back.height);
      backIsStale = false;
      if (scale > 1.15 * model.get("density")) report(model, "density", Math.ceil(scale));
    }
    const ctx = front.getContext("2d");
    ctx.setTransform(scale, 0, 0, scale, 0, 0);
    ctx.clearRect(0, 0, about.width, about.height + 1);
    paintFrame(ctx, frame);
    for (const { name, label, at, move } of frame.handles) {
      if (!handles.has(name)) handles.set(name, makeHandle(model, stage, name));
      const handle = handles.get(name);
      handle.title = `${label}: drag it, or click it and use the arrow keys`;
      handle.style.left = `${(100 * at[0]) / about.width}%`;
      handle.style.top = `${(100 * at[1]) / about.height}%`;
      handle.style.cursor = { x: "ew-resize", y: "ns-resize" }[move] ?? "move";
    }
    readout.textContent = frame.error ?? frame.readout;
    root.classList.toggle("course-failed", "error" in frame);
    if (!hideStill.textContent) {
      hideStill.textContent = `.${about.still}, .jp-OutputArea-child:has(.${about.still}) { display: none !important }`;
      // Arrow keys here belong to the controls, not to the notebook or the slide show.
      const explorer = el.closest(".course-explorer");
      explorer?.setAttribute("data-lm-suppress-shortcuts", "true");
      explorer?.addEventListener("focusin", () => holdTheTabIcon(true));
      explorer?.addEventListener("focusout", () => holdTheTabIcon(false));
      explorer?.addEventListener("keydown", (event) => event.key in ARROWS && event.stopPropagation());
    }
    root.dispatchEvent(new CustomEvent("course-painted", { bubbles: true }));
  }

  async function loadBackground() {
    const { number, png, decoded } = model.get("background"); // the website keeps its own, already decoded
    const image = decoded ?? (await createImageBitmap(new Blob([png], { type: "image/png" })));
    if (number !== model.get("background").number) return image.close();
    if (!decoded) picture.image?.close();
    picture = { number, image };
    backIsStale = true;
    paint();
  }

  const sizes = new ResizeObserver(paint);
  sizes.observe(stage);
  window.addEventListener("resize", paint); // zooming changes the density but not always the size
  model.on("change:frame", paint);
  model.on("change:background", loadBackground);
  loadBackground();
  return () => {
    sizes.disconnect();
    window.removeEventListener("resize", paint);
  };
}

// Sounds and downloads are handled once per widget, however many views of it are open.
function initialize({ model }) {
  let playing = null;
  model.on("msg:custom", (message, [bytes]) => {
    const url = URL.createObjectURL(new Blob([bytes], { type: message.type }));
    if (message.filename) {
      Object.assign(document.createElement("a"), { href: url, download: message.filename }).click();
    } else {
      playing?.pause();
      playing = new Audio(url);
      playing.play().catch(() => {}); // overtaken by the next sound, or there is no loudspeaker
    }
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  });
}

export default { initialize, render };
