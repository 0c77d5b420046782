"""The widget that shows a matplotlib figure in the browser and keeps it moving."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets
from matplotlib.figure import Figure

from course.explorers.live import frames
from course.explorers.live.background import Background
from course.picture import PIXELS_PER_INCH

_HERE = Path(__file__).parent
_DENSEST = 4


class Canvas(anywidget.AnyWidget):
    """Sends the background when it changes, and the moving artists on every `show`.

    Gestures come back as traits. The browser holds a trait's change back while the kernel is busy and then
    sends only the latest, so a slow callback skips frames instead of falling behind.
    """

    _esm = (_HERE / "canvas.js").read_text("utf-8")
    _css = (_HERE / "canvas.css").read_text("utf-8")

    about = traitlets.Dict().tag(sync=True)
    """The size in page pixels, the alternative text, and the class of the still picture to hide."""
    background = traitlets.Dict().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)
    dragged = traitlets.Dict().tag(sync=True, echo_update=False)
    """From the browser: a handle's name and the pointer's place."""
    nudged = traitlets.Dict().tag(sync=True, echo_update=False)
    """From the browser: a handle's name and a running total of arrow-key steps, so that none is lost."""
    density = traitlets.Float(2.0).tag(sync=True, echo_update=False)
    """From the browser: how many screen pixels cover one page pixel, if more than the usual two."""

    def __init__(self, figure: Figure, alt: str) -> None:
        super().__init__()
        self.figure, self.redraws = figure, 0
        self._fixed = Background(figure)
        width, height = figure.get_size_inches() * PIXELS_PER_INCH
        self.about = {"width": float(width), "height": float(height), "alt": alt, "still": f"still-{self.model_id}"}

    def show(self, handles: list[dict[str, Any]], readout: str) -> None:
        """Bring the browser up to date with the figure. Each handle gives its ``ax`` and its ``at`` in data."""
        with self.hold_sync():
            artists = frames.artists(self.figure)
            if self._fixed.has_changed(artists, self._dpi):
                picture = self._fixed.draw(self._dpi)
                self.redraws += 1
                self.background = {"number": self.redraws, "png": picture}
            for handle in handles:
                handle["at"] = frames.on_page(self.figure, handle.pop("ax").transData, handle["at"])[0].tolist()
            shapes, points = frames.shapes(self.figure, artists)
            self.frame = {
                "on": self.redraws,
                "shapes": shapes,
                "points": points,
                "handles": handles,
                "readout": readout,
            }

    def show_error(self, message: str) -> None:
        """Keep the last good picture, faded, with the message under it."""
        self.frame = self.frame | {"error": message}

    def settle(self) -> None:
        """Take the figure as it stands to be what the background shows."""
        self._fixed.settle(self._dpi)

    @property
    def _dpi(self) -> float:
        return PIXELS_PER_INCH * min(max(self.density, 1), _DENSEST)
