"""An explorer: a matplotlib figure, the controls that move it, and the function between them."""

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from course.errors import CourseError
from course.explorers.live import frames
from course.explorers.live.canvas import Canvas
from course.explorers.live.collector import set_old_objects_aside
from course.explorers.live.controls import Handle
from course.explorers.live.threads import one_blas_thread
from course.figures import sound
from course.picture import image_tag

Asked = Sequence[Mapping[str, Any]]
"""Settings of some controls, each as a value, a list of values, or ``...`` for every stop. Others stay as they open."""

_KEY_STEP = 2.0  # page pixels for one press of an arrow key
_BLUR = """<style>
:is(.jp-NotebookPanel, .vscode-body) .course-telling:not(:focus) > * { filter: blur(14px) }
:is(.jp-NotebookPanel, .vscode-body) .course-telling:not(:focus)::before { content: "Run this cell, or click to see." }
</style>"""
"""In a notebook whose kernel has gone, a still picture that answers the Predict waits for a click."""


class Explorer:
    """Calls ``update`` with every control's value, by name, whenever one of them changes.

    ``update`` changes the figure's artists, and may return a line or two of text to show under it. Artists made
    with ``animated=True`` move at once. Changing anything else, such as an axis's limits, works too, but
    matplotlib then has to draw the background again, which takes several times as long.

    Each of ``presets`` is a button that sets some controls. Each of ``sounds`` is a button that plays the
    samples that its function returns, and each of ``downloads``, by file name, saves the text that its function
    returns; those functions take the same arguments as ``update``. The widgets in ``below`` go under the figure.
    If they are slow to fill, do that in ``afterwards``, which is called once each picture has been sent.

    An explorer should open where it gives no answer away. ``point`` holds the settings at which it makes its point,
    for the still picture that stands in for it on paper.

    The website plays a recording of about ``most_recorded`` settings. The presets, the point, and whatever the
    lesson has ``asked`` the reader to try are always in it.

    >>> from course.explorers import slider
    >>> from course.figures import panels
    >>> fig, ax = panels(alt="A straight line through the origin.")
    >>> (line,) = ax.plot([0, 1], [0, 1], animated=True)
    >>> def update(slope):
    ...     line.set_ydata([0, slope])
    ...     return f"The slope is {slope}."
    >>> Explorer(fig, update, {"slope": slider("Slope", 0, 1)}).set(slope=0.4).readout
    'The slope is 0.4.'
    """

    def __init__(
        self,
        figure: Figure,
        update: Callable[..., str | None],
        controls: Mapping[str, Any],
        *,
        presets: Mapping[str, Mapping[str, Any]] | None = None,
        sounds: Mapping[str, Callable[..., Any]] | None = None,
        downloads: Mapping[str, Callable[..., str]] | None = None,
        below: Sequence[ipywidgets.Widget] = (),
        afterwards: Callable[[], object] = lambda: None,
        point: Mapping[str, Any] | None = None,
        asked: Asked = (),
        most_recorded: int = 4000,
    ) -> None:
        self.point, self.asked, self.most_recorded = dict(point or {}), asked, most_recorded
        self.figure, self.controls, self._update = figure, dict(controls), update
        self.presets, self.sounds, self.downloads = presets or {}, sounds or {}, downloads or {}
        self.readout, self._setting, self._afterwards = "", False, afterwards
        self.canvas = Canvas(figure, getattr(figure, "alt", ""))
        self._refresh()

        widgets = [control for control in self.controls.values() if not isinstance(control, Handle)]
        for widget in widgets:
            widget.observe(lambda _: None if self._setting else self._guarded(self._refresh), "value")
        self.canvas.observe(lambda change: self._guarded(partial(self._drag, **change.new)), "dragged")
        self.canvas.observe(lambda change: self._guarded(partial(self._nudge, change.old, change.new)), "nudged")
        self.canvas.observe(lambda _: self._guarded(self._refresh), "density")

        actions: dict[str, Callable[[], Any]] = {name: partial(self.set, **to) for name, to in self.presets.items()}
        actions |= {f"▶ {name}": partial(self._play, name) for name in self.sounds}
        actions |= {f"Save {name}": partial(self._save, name) for name in self.downloads}
        actions["Reset"] = partial(self.set, **self.values)
        bar = ipywidgets.HBox([*widgets, *(self._button(name, action) for name, action in actions.items())])
        self.widget = ipywidgets.VBox([bar.add_class("course-controls"), self.canvas, *below])
        self.widget.add_class("course-explorer")

    @property
    def values(self) -> dict[str, Any]:
        """Each control's value, by name."""
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> "Explorer":
        """Move controls from code; a slider goes to its nearest stop. An error in ``update`` is raised."""
        if unknown := values.keys() - self.controls.keys():
            raise CourseError(f"There is no control {min(unknown)!r} here, only {', '.join(self.controls)}.")
        wanted, self._setting = self.values | values, True
        try:
            for name, value in values.items():
                control = self.controls[name]
                if isinstance(control, Handle):
                    value = control.allowed(value, wanted)
                    wanted[name] = value
                elif isinstance(control, ipywidgets.SelectionSlider) and isinstance(value, int | float):
                    if value == control.value:
                        continue
                    value = min((abs(stop - value), stop) for _, stop in control.options)[1]
                control.value = value
        finally:
            self._setting = False
        self._refresh()
        return self

    def still(self) -> str:
        """The picture at its ``point``, or else as it stands, as HTML for places where widgets cannot run."""
        if not self.point:
            return self._as_html()
        now = self.values
        try:
            return _BLUR + self.set(**self.point)._as_html("course-telling")
        finally:
            self.set(**now)

    def _as_html(self, kind: str = "") -> str:
        settings = [
            f"{c.description}: {c.label}"
            for c in self.controls.values()
            if hasattr(c, "label") and hasattr(c, "description") and c.layout.display != "none"
        ]
        picture = image_tag(self.figure, self.canvas.about["alt"])
        self.canvas.settle()
        note = "; ".join([*settings, "run this cell in JupyterLab to move the picture"])
        return (
            f'<div class="course-still {self.canvas.about["still"]} {kind}" tabindex="0">{picture}'
            f"<p>{html.escape(self.readout).replace(chr(10), '<br>')}</p>"
            f"<p><small>{html.escape(note[0].upper() + note[1:])}.</small></p></div>"
        )

    def _ipython_display_(self) -> None:
        # Two outputs, because a saved widget with no kernel shows nothing. The live one hides the still one.
        view = {"model_id": self.widget.model_id, "version_major": 2, "version_minor": 0}
        still = self.still()
        display({"application/vnd.jupyter.widget-view+json": view, "text/plain": ""}, raw=True)
        display({"text/html": still, "text/plain": self.canvas.about["alt"]}, raw=True)

    def _refresh(self) -> None:
        with one_blas_thread():
            self.readout = self._update(**self.values) or ""
            handles = [
                {"name": name, "label": control.label, "ax": control.ax, "at": control.value, "move": control.move}
                for name, control in self.controls.items()
                if isinstance(control, Handle)
            ]
            self.canvas.show(handles, self.readout)
            self._afterwards()

    def _guarded(self, action: Callable[[], Any]) -> None:
        """Run what the browser asked for. ipywidgets would hide an error in its log, so show it in the explorer."""
        set_old_objects_aside()
        try:
            action()
        except Exception as error:
            self.canvas.show_error(str(error) if isinstance(error, CourseError) else f"{type(error).__name__}: {error}")

    def _button(self, name: str, action: Callable[[], Any]) -> ipywidgets.Button:
        button = ipywidgets.Button(description=name)
        button.on_click(lambda _: self._guarded(action))
        return button

    def _drag(self, name: str, x: float, y: float, time: float = 0) -> None:
        handle = self.controls[name]
        self.set(**{name: handle.snapped(frames.from_page(self.figure, handle.ax.transData, x, y))})

    def _nudge(self, before: dict[str, Any], after: dict[str, Any]) -> None:
        handle = self.controls[after["name"]]
        dx, dy = (_KEY_STEP * (after[key] - before.get(key, 0)) for key in "xy")
        x, y = frames.on_page(self.figure, handle.ax.transData, handle.value)[0]
        for reach in (1, 2, 4):  # further, if rounding would bring it back to where it is
            new = handle.snapped(frames.from_page(self.figure, handle.ax.transData, x + reach * dx, y - reach * dy))
            new = new[0] if dx else handle.value[0], new[1] if dy else handle.value[1]
            if new != handle.value:
                break
        self.set(**{after["name"]: new})

    def _play(self, name: str) -> None:
        self.canvas.send({"type": "audio/wav"}, [sound.wav(self.sounds[name](**self.values))])

    def _save(self, name: str) -> None:
        self.canvas.send({"type": "text/plain", "filename": name}, [self.downloads[name](**self.values).encode()])
