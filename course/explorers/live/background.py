"""What does not move in a figure, as matplotlib draws it: when to draw it again, and how little of it."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from course.explorers.live import frames
from course.explorers.live.png import png

_DRAWN = (Line2D, Patch, Text, Collection)


class Background:
    """Draws a figure's fixed artists.

    Ticks and their labels take nearly all of the time. So a panel with no axes, such as a schematic, is drawn over
    a kept copy of the rest, and a menu that changes only the circuit does not wait for the plots beside it.
    """

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self._agg: Any = FigureCanvasAgg(figure)
        self._drawn: object = None
        self._plots: tuple[object, Any] = None, None

    def has_changed(self, artists: list[Artist], dpi: float) -> bool:
        """Whether the figure, whose `frames.artists` are given, now differs from the last picture."""
        fixed = _fixed(artists)
        stale = any(artist.stale and isinstance(artist, _DRAWN) for artist in fixed)
        return stale or self._drawn != self._state(self.figure.axes, fixed, dpi)

    def draw(self, dpi: float) -> bytes:
        """The picture as a PNG file."""
        self.figure.set_dpi(dpi)
        drawings = [ax for ax in self.figure.axes if _is_a_drawing(ax, self.figure)]
        others = [artist for artist in _fixed(frames.artists(self.figure)) if artist.axes not in drawings]
        state = self._state([ax for ax in self.figure.axes if ax not in drawings], others, dpi)
        with np.errstate(all="ignore"):
            if state == self._plots[0] and not any(artist.stale for artist in others):
                self._agg.restore_region(self._plots[1])
            else:
                self._draw_without(drawings)
                self._plots = (state, self._agg.copy_from_bbox(self.figure.bbox)) if drawings else (None, None)
            for ax in drawings:
                self.figure.draw_artist(ax)
        self.figure.set_layout_engine("none")  # from now on the panels stay where they are
        self.settle(dpi)
        return png(self._agg.buffer_rgba())

    def settle(self, dpi: float) -> None:
        """Take the figure as it stands to be what the last picture shows."""
        fixed = _fixed(frames.artists(self.figure))
        self._drawn = self._state(self.figure.axes, fixed, dpi)
        for artist in fixed:
            artist.stale = False

    def _draw_without(self, drawings: list[Axes]) -> None:
        for ax in drawings:
            ax.set_animated(True)  # matplotlib leaves out what is animated, but keeps its place in the layout
        try:
            self._agg.draw()
        finally:
            for ax in drawings:
                ax.set_animated(False)

    def _state(self, axes: list[Axes], fixed: list[Artist], dpi: float) -> object:
        views = [
            (ax.get_xlim(), ax.get_ylim(), ax.get_xscale(), ax.get_yscale(), ax.get_xlabel(), ax.get_ylabel())
            for ax in axes
        ]
        return views, fixed, list(self.figure.legends), dpi


def _fixed(artists: list[Artist]) -> list[Artist]:
    return [artist for artist in artists if not artist.get_animated()]


def _is_a_drawing(ax: Axes, figure: Figure) -> bool:
    """Whether it has no axes, and can be drawn last without covering another panel or the figure's own words."""
    if ax.axison or figure.texts or figure.legends:
        return False
    return not any(other is not ax and other.bbox.fully_overlaps(ax.bbox) for other in figure.axes)
