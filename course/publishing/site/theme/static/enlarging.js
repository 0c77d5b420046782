// On a phone a whole picture fits, and a button trades that for larger labels.

/** A button that doubles what is in `view`, so that its first child scrolls sideways. */
function enlargeButton(view) {
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Enlarge" });
  button.className = "course-enlarge";
  button.onclick = () => {
    button.textContent = view.classList.toggle("course-enlarged") ? "Fit" : "Enlarge";
    watchScrolling(view);
    markScrolling(view.firstChild);
  };
  return button;
}

addEventListener("DOMContentLoaded", () => {
  const pictures = document.querySelectorAll(".cell_output img[data-smallest-type]:not(.course-player *, .course-drill-cell *)");
  for (const picture of [...pictures].filter((picture) => picture.getAttribute("width") > 500)) {
    const [view, frame] = ["course-picture", "course-frame"].map((className) =>
      Object.assign(document.createElement("div"), { className }),
    );
    picture.replaceWith(view);
    frame.append(picture);
    view.append(frame, enlargeButton(view));
  }
});
