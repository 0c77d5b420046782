"""A background that was redrawn in part must be what matplotlib draws when it draws it all."""

import io

import numpy as np
import pytest
from matplotlib.axis import XAxis
from PIL import Image

from course.explorers import Explorer, choice
from course.explorers.resonators import six_dividers
from course.figures import panels


def assert_as_if_drawn_whole(explorer):
    sent = np.asarray(Image.open(io.BytesIO(explorer.canvas.background["png"])))
    explorer.figure.canvas.draw()
    whole = np.asarray(explorer.figure.canvas.buffer_rgba())[..., :3]
    explorer.canvas.settle()
    np.testing.assert_array_equal(sent, whole)


def test_a_new_schematic_is_drawn_without_the_plots_beside_it(monkeypatch):
    explorer, drawn, draw = six_dividers(), [], XAxis.draw
    explorer.still()
    monkeypatch.setattr(XAxis, "draw", lambda axis, renderer: drawn.append(axis) or draw(axis, renderer))
    for redraws, (_, kind) in enumerate(explorer.controls["kind"].options[::-1], 2):
        drawn.clear()
        assert explorer.set(kind=kind).canvas.redraws == redraws
        assert not drawn
        assert_as_if_drawn_whole(explorer)


CHANGES = {
    "nothing else": lambda plot: None,
    "limits": lambda plot: plot.set_ylim(0, 7),
    "ticks": lambda plot: plot.set_xticks([0.25]),
    "a line": lambda plot: plot.lines[0].set_color("red"),
    "a new line": lambda plot: plot.plot([0, 1], [1, 0]),
    "a title": lambda plot: plot.set_title("New"),
    "a legend": lambda plot: plot.legend(["Up"]),
    "the figure's legend": lambda plot: plot.figure.legend(plot.lines, ["Up"], loc="center left"),
    "the figure's words": lambda plot: plot.figure.text(0.2, 0.5, "Over it", backgroundcolor="yellow"),
    "a panel on top": lambda plot: plot.figure.add_axes((0.1, 0.3, 0.3, 0.4)),
    "the plot hidden": lambda plot: plot.set_visible(False),
    "its axes off": lambda plot: plot.set_axis_off(),
}


@pytest.mark.parametrize("change", CHANGES)
def test_what_changes_together_with_a_drawing_is_drawn_too(change):
    figure, (drawing, plot) = panels(1, 2, size=(4, 2))
    drawing.set_axis_off()
    (wire,) = drawing.plot([0, 1], [0, 1], linewidth=30)
    plot.plot([0, 1], [0, 1])

    def update(step):
        wire.set_ydata([step / 2, 1 - step / 2])
        if step == 1:
            CHANGES[change](plot)

    explorer = Explorer(figure, update, {"step": choice("Step", [0, 1, 2])})
    for step in (1, 2):
        assert_as_if_drawn_whole(explorer.set(step=step))
