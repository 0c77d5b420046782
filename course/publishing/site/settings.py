"""Which of an explorer's settings the website records.

All of them, if they are few enough. Otherwise each control keeps some of its stops, among them all that the lesson
asks for, and every combination of those is recorded, so that the controls stay independent. The sweeps that an
explorer's ``asked`` lists are recorded too, at every stop.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets
import numpy as np

from course.errors import CourseError
from course.explorers import Explorer, Handle
from course.explorers.live import frames

Setting = dict[str, Any]

_FEW = 14  # a slider with no more stops than this, such as an order, keeps them all
_FINEST = {"x": 121, "y": 121, "xy": 31}  # a handle's places, in each direction in which it moves


@dataclass(frozen=True)
class Plan:
    """The settings to record."""

    grid: dict[str, list[Any]]
    """For each control, the stops that can be chosen whatever the others are set to."""
    settings: list[Setting]
    """With the menus changing least often, since they may redraw the axes."""
    whole: bool
    """Whether that is every setting there is."""


def can_be_recorded(explorer: Explorer) -> bool:
    """Whether its controls have stops. A box to type in has none."""
    kinds = Handle | ipywidgets.SelectionSlider | ipywidgets.Dropdown | ipywidgets.Checkbox
    return all(isinstance(control, kinds) for control in explorer.controls.values())


def every_stop(control: Any) -> list[Any]:
    """A control's values, in order. For a handle, they are the finest grid that is ever recorded."""
    if isinstance(control, Handle):
        return _places(control, _FINEST[control.move])
    if isinstance(control, ipywidgets.Checkbox):
        return [False, True]
    return [option[1] if isinstance(option, tuple) else option for option in control.options]


def named(explorer: Explorer) -> list[Setting]:
    """The single settings that the lesson names: the opening one, the presets, the point, and those asked for."""
    wishes = [{}, *explorer.presets.values(), explorer.point, *explorer.asked]
    return _distinct([one for wish in wishes if ... not in wish.values() for one in _spelled_out(explorer, wish)])


def plan(explorer: Explorer, most: int) -> Plan:
    """A grid of at most ``most`` settings, unless those that are asked for need more, and the sweeps asked for."""
    controls, singles = explorer.controls, named(explorer)
    wishes = [_choices(explorer, wish) for wish in explorer.asked]
    needed = {name: [setting[name] for setting in singles] for name in controls}
    for wish, choices in zip(explorer.asked, wishes, strict=True):
        for name in (name for name, value in wish.items() if value is not ...):
            needed[name] += choices[name]
    grid = _grid(controls, needed, most) if most else {name: _distinct(values) for name, values in needed.items()}
    boxes = [grid, *wishes] if most else wishes
    settings = _distinct([*singles, *(setting for box in boxes for setting in _product(box))])
    menus = {name: every_stop(c) for name, c in controls.items() if not _slides(c)}
    settings.sort(key=lambda setting: [stops.index(setting[name]) for name, stops in menus.items()])
    whole = all(not isinstance(c, Handle) and len(grid[name]) == len(every_stop(c)) for name, c in controls.items())
    return Plan(grid, settings, whole)


def _slides(control: Any) -> bool:
    return isinstance(control, Handle | ipywidgets.SelectionSlider)


def _choices(explorer: Explorer, wish: Mapping[str, Any]) -> dict[str, list[Any]]:
    """For each control, the values that one wish covers. A control that it leaves out stays as it opens."""
    if unknown := wish.keys() - explorer.controls.keys():
        raise CourseError(f"The lesson asks for {min(unknown)!r}, and the controls are {', '.join(explorer.controls)}.")
    choices = {}
    for name, control in explorer.controls.items():
        wanted = wish.get(name, control.value)
        if wanted is ...:
            wanted = [*every_stop(control), control.value]
        choices[name] = [_stop(control, value) for value in (wanted if isinstance(wanted, list) else [wanted])]
    return choices


def _spelled_out(explorer: Explorer, wish: Mapping[str, Any]) -> list[Setting]:
    return _product(_choices(explorer, wish))


def _stop(control: Any, value: Any) -> Any:
    """Where `Explorer.set` would put the control."""
    if isinstance(control, Handle):
        return control.within_limits(value)
    stops = every_stop(control)
    if value not in stops and not _slides(control):
        raise CourseError(f"The lesson asks for {value!r}, which is not in the menu {control.description!r}.")
    return value if value in stops else min(stops, key=lambda stop: abs(stop - value))


def _product(box: Mapping[str, Sequence[Any]]) -> list[Setting]:
    return [dict(zip(box, values, strict=True)) for values in itertools.product(*box.values())]


def _distinct(items: list[Any]) -> list[Any]:
    return list({tuple(item.values()) if isinstance(item, dict) else item: item for item in items}.values())


def _grid(controls: Mapping[str, Any], needed: Mapping[str, list[Any]], most: int) -> dict[str, list[Any]]:
    """Give the coarsest control one more stop, for as long as the combinations stay within ``most``."""
    finest = {name: _FINEST[c.move] if isinstance(c, Handle) else len(every_stop(c)) for name, c in controls.items()}
    grid = {name: _coarse(control, needed[name], finest[name]) for name, control in controls.items()}
    if math.prod(map(len, grid.values())) <= most:
        return grid
    counts = dict.fromkeys(controls, 2)
    grid = {name: _coarse(control, needed[name], 2) for name, control in controls.items()}
    growing = list(controls)
    while growing:
        name = min(growing, key=counts.__getitem__)
        control, count = controls[name], counts[name] + 1
        finer = grid | {name: _coarse(control, needed[name], count)}
        if count > finest[name] or (finer != grid and math.prod(map(len, finer.values())) > most):
            growing.remove(name)
        else:
            grid, counts[name] = finer, count
    return grid


def _coarse(control: Any, needed: list[Any], count: int) -> list[Any]:
    """About ``count`` of a control's stops, the needed ones among them."""
    if isinstance(control, Handle):
        return _distinct([*_places(control, count), *needed])
    stops = every_stop(control)
    if not _slides(control) or len(stops) <= max(count, _FEW):
        return stops
    kept = sorted({0, len(stops) - 1, *map(stops.index, needed)})
    while len(kept) < count:  # split the widest gap at the roundest number near its middle
        low, high = max(itertools.pairwise(kept), key=lambda gap: gap[1] - gap[0])
        margin = max(1, round((high - low) / 3))
        middle = range(low + margin, high - margin + 1)
        kept = sorted([*kept, min(middle, key=lambda i: (_digits(stops[i]), abs(2 * i - low - high)))])
    return [stops[i] for i in kept]


def _digits(number: float) -> float:
    """How far from round it is: 2 is rounder than 2.5, and 2.5 than 2.4."""
    digits = f"{abs(number):.9e}".partition("e")[0].rstrip("0").replace(".", "")
    return len(digits) - 0.5 * digits.endswith("5")


def _places(handle: Handle, count: int) -> list[tuple[float, float]]:
    """Round numbers, evenly spaced on the page over all that the handle can reach.

    One row and one column pass through where it opens, so that a reader can change one coordinate alone.
    """
    figure, transform = handle.ax.get_figure(root=True), handle.ax.transData
    assert figure is not None
    low, high = frames.on_page(figure, transform, np.transpose(handle.limits))
    diagonal = [handle.snapped(frames.from_page(figure, transform, x, y)) for x, y in np.linspace(low, high, count)]
    xs, ys = zip(*(handle.within_limits(place) for place in diagonal), strict=True)
    return list(itertools.product(_through(xs, handle.value[0]), _through(ys, handle.value[1])))


def _through(stops: Sequence[float], value: float) -> list[float]:
    """The stops in order, with ``value`` in place of the nearest, unless that is an end."""
    nearest = min(stops, key=lambda stop: abs(stop - value))
    return sorted({*stops} - {nearest} | {min(stops), value, max(stops)})
