"""The designer of lesson 17 and of ``course design``: a mask in; a schematic, parts, a yield and a netlist out."""

import io
from functools import lru_cache
from typing import Any

import ipywidgets

from course.circuits.coupled import CoupledResonators
from course.circuits.real import monte_carlo
from course.circuits.real.designing import CircuitDesign
from course.circuits.real.tolerance import MonteCarlo
from course.circuits.real.tuning import tuned_boards
from course.errors import CourseError
from course.explorers import Explorer
from course.explorers.designer.controls import new_controls, presets, unused
from course.explorers.designer.designs import outcome, settings
from course.explorers.designer.report import report
from course.figures import panels
from course.figures.trials import TrialCurves

TRIALS = 400
# A slide leaves out the report, which is several screens long, and gives the series menus' room to the plot.
_STYLE = "<style>.jp-Deck .course-not-on-slides { display: none; }</style>"


def designer() -> Explorer:
    """From a mask of any kind to a circuit of standard parts, with its yield and its files."""
    alt = "The loss of the designed circuit and of thirty copies with tolerances, against the mask and close up."
    figure, axes = panels(1, 2, alt=alt, size=(9.6, 3.0))
    curves, controls, page = TrialCurves(*axes), new_controls(), ipywidgets.HTML()
    shown: dict[str, Any] = {}
    unreported: list[CircuitDesign] = []

    @lru_cache(maxsize=64)
    def built(made: CircuitDesign, of_r: float, of_c_and_l: float) -> MonteCarlo:
        trials = tuned_boards if isinstance(made.circuit, CoupledResonators) else monte_carlo
        circuit: Any = made.circuit
        return trials(circuit, made.spec, {"R": of_r, "C": of_c_and_l, "L": of_c_and_l}, TRIALS, f=curves.f)

    def update(**values: Any) -> str:
        chosen = settings(values)
        if changed := chosen != shown:
            shown.clear()
            unreported.clear()
            for name, control in controls.items():
                control.layout.display = "none" if name in unused(values) else None
            page.value = "<i>Choosing parts…</i>"
        if isinstance(made := outcome(**chosen), str):
            page.value = ""
            curves.show(None)
            return f"✗ {made}"
        if changed:
            unreported.append(made)
            curves.frame(made.spec)
            shown.update(chosen)
        run = built(made, values["resistor_tolerance"] / 100, values["reactance_tolerance"] / 100)
        curves.show(run)
        return _verdict(made, run)

    def write_report() -> None:
        """It takes longer than the design does, so the plot and the verdict do not wait for it."""
        if unreported:
            page.value = report(unreported.pop())

    downloads = {
        "filter.cir": lambda **values: _made(values).circuit.to_spice(),
        "parts.csv": lambda **values: _made(values).parts_list().to_csv(),
        "schematic.svg": _drawing,
    }
    examples = presets({name: control.value for name, control in controls.items()})
    point = {"resistor_tolerance": 1, "reactance_tolerance": 5}
    below = [ipywidgets.HTML(_STYLE, layout={"display": "none"}), page]
    return Explorer(
        figure,
        update,
        controls,
        presets=examples,
        downloads=downloads,
        below=below,
        afterwards=write_report,
        point=point,
    )


def _verdict(made: CircuitDesign, run: MonteCarlo) -> str:
    poles, amplifiers = made.target.order, len(made.circuit.opamps)
    count = f"{len(made.circuit.parts)} parts, {amplifiers or 'no'} op-amp{'s' * (amplifiers != 1)}"
    low, high = (100 * share for share in run.yield_interval)
    tuned = " after tuning" * isinstance(made.circuit, CoupledResonators)
    advice = " Try tighter parts, or another order or circuit." if run.yield_fraction < 0.9 else ""
    return (
        f"{made.spec!r}.\n✓ Met with {poles} pole{'s' * (poles > 1)}, {count}. "
        f"Yield {100 * run.yield_fraction:.1f} %{tuned} ({low:.0f} to {high:.0f} %, from {TRIALS} trials).{advice}"
    )


def _made(values: dict[str, Any]) -> CircuitDesign:
    if isinstance(made := outcome(**settings(values)), str):
        raise CourseError(f"There is nothing to save yet. {made}")
    return made


def _drawing(**values: Any) -> str:
    text = io.StringIO()
    _made(values).circuit.schematic().savefig(text, format="svg", facecolor="white")
    return text.getvalue()
