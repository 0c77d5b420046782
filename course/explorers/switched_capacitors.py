"""Explorers for lesson 22, switched capacitors."""

import math
from functools import partial

import numpy as np
from matplotlib.lines import Line2D

from course.circuits.switched import drawing
from course.circuits.switched.design import switched_cascade, switched_from
from course.circuits.switched.forms import FORMS
from course.explorers import Asked, Explorer, choice, slider, switch
from course.figures import MaskShading, frequency_axis, panels
from course.figures.schematics import Drawings
from course.figures.style import BLUE, GREEN, GREY, INK, RED, time_axis
from course.filters.families import prototype
from course.filters.spec import Spec
from course.filters.transfer import TransferFunction
from course.units import eng

CLOCK = 608e3
PILOT_MASK = Spec.lowpass("15 kHz", "19 kHz", ripple_db=1, attenuation_db=40)

_DOINGS = {
    "non-delaying": ("C1 charges from the input, through CA.", "C1 is emptied, and the output rests."),
    "delaying": ("C1 empties into CA, upside down.", "C1 charges from the input, and the output rests."),
    "simple": ("C1 and its stray empty into CA.", "C1 and its stray charge from the input."),
}


def pilot_filter(order: int = 5, ripple_db: float = 1, attenuation_db: float = 40) -> TransferFunction:
    """An elliptic low-pass with its first notch on 19 kHz. The defaults give lesson 07's."""
    low_pass = prototype("elliptic", order, ripple_db=ripple_db, attenuation_db=attenuation_db)
    return low_pass.lowpass(19e3 / abs(low_pass.zeros).min())


def packets() -> Explorer:
    """An integrator, one phase at a time, with 1 V at its input."""
    alt = "Left, an integrator whose switches open and close. Right, its output, which moves one step in each period."
    figure, (circuit, ax) = panels(1, 2, alt=alt, width_ratios=(3, 2), size=(9.2, 3.3))
    ax.set(xlim=(0, 5), ylim=(-1.7, 1.7), xlabel="Time (clock periods)", ylabel="Output (V)", xticks=range(6))
    for n in range(5):
        ax.axvspan(n, n + 0.5, color=BLUE, alpha=0.08, linewidth=0)
    for phase, colour in drawing.PHASE_COLOURS.items():
        ax.text(phase / 2 - 0.25, 1.72, f"φ{phase}", color=colour, ha="center", va="bottom")
    (ideal,) = ax.plot([], [], color=GREY, linewidth=6, alpha=0.5, animated=True, label="with no stray")
    (output,) = ax.plot([], [], color=INK, animated=True)
    (now,) = ax.plot([], [], "o", color=INK, animated=True)
    ax.legend(loc="lower left")

    def draw(form: str) -> dict[str, Line2D]:
        blades = drawing.draw(FORMS[form].wiring, circuit, {"C1": 1e-12, "CA": 4e-12})
        for blade in blades.values():
            blade.set_animated(True)
        return blades

    drawings = Drawings(circuit)
    for form in _DOINGS:  # drawn now, so that the menu need not wait for it
        drawings.show(form, partial(draw, form))

    def update(form: str, phases: int, stray: int) -> str:
        period, phase = (phases - 1) // 2, (phases - 1) % 2 + 1
        drawing.close(FORMS[form].wiring, drawings.show(form, partial(draw, form)), phase)
        t = np.append(np.repeat(np.arange(period + 1), 2), phases / 2)
        for line, extra in ((ideal, 0), (output, stray / 100 * (form == "simple"))):
            y = switched_from(form, CLOCK, C1=1e-12 * (1 + extra), CA=4e-12).run([1] * (period + 1))
            line.set_data(t, np.append(0, np.repeat(y, 2)))
        now.set_data([t[-1]], [y[-1]])
        return f"Period {period}, φ{phase}: {_DOINGS[form][phase - 1]}  The output is {y[-1] + 0:.3f} V."

    forms = {"Input switch on φ1": "non-delaying", "Input switch on φ2": "delaying", "Two switches only": "simple"}
    controls = {
        "form": choice("Circuit", forms),
        "phases": slider("Phases", 1, 10, 1, step=1),
        "stray": slider("Strays (%)", 0, 30, 0, step=5),
    }
    return Explorer(figure, update, controls, point={"form": "delaying", "phases": 9, "stray": 20})


def clock_and_corner() -> Explorer:
    """The pilot filter against its clock: by the resistor rule, by the exact rule, and with its capacitors fixed."""
    analog = pilot_filter()
    alt = (
        "The loss of the switched pilot filter over its mask, and its pass band close up, with the analog one in grey."
    )
    figure, axes = panels(1, 2, alt=alt, width_ratios=(3, 2))
    curves = []
    for ax, end, losses in zip(axes, (32e3, 17e3), ((-3, 65), (-0.2, 3)), strict=True):
        frequency_axis(ax, 0, end, log=False)
        ax.set(ylim=losses, ylabel="Loss (dB)")
        MaskShading(ax, PILOT_MASK)
        f = np.linspace(0, end, 641)
        ax.plot(f, np.minimum(analog.loss_db(f), 99), color=GREY, linewidth=6, alpha=0.5, label="analog")
        curves.append((ax.plot([], [], color=GREEN, animated=True, label="switched")[0], f))
    axes[0].legend(loc="upper left")
    axes[1].set_title("Pass band, close up")
    made, passband = switched_cascade(analog, CLOCK), np.linspace(0, 15e3, 301)

    def update(rule: str, clock: float) -> str:
        chip = made.with_clock(clock) if rule == "fixed" else switched_cascade(analog, clock, exact=rule == "exact")
        gain = chip.gain_db(passband)
        for line, f in curves:
            line.set_data(f, np.minimum(gain.max() - chip.gain_db(f), 99))
        return (
            f"The clock is {clock / 15e3:.0f} × 15 kHz.  Ripple to 15 kHz: {np.ptp(gain):.2f} dB.  "
            f"Notch: {eng(chip.sections[-1].notch or 0, 'Hz')}.  Capacitors: {eng(chip.total_capacitance, 'F', 3)}."
        )

    rules = {"by the resistor rule": "resistor", "by the exact rule": "exact", "fixed, for 608 kHz": "fixed"}
    controls = {
        "rule": choice("Capacitors", rules),
        "clock": slider("Clock", 75e3, 15e6, 150e3, unit="Hz", log=True, also=[CLOCK]),
    }
    return Explorer(figure, update, controls, point={"clock": CLOCK})


def staircase() -> Explorer:
    """One tone through the pilot filter: the staircase that comes out, and the tones in it."""
    analog, guard, end = pilot_filter(), prototype("butterworth", 2).lowpass(45e3), 125e-6
    alt = "Left, a sine going in and a staircase coming out. Right, the output's tones: one strong, and weak images."
    figure, (wave, spectrum) = panels(1, 2, alt=alt)
    time_axis(wave, end)
    wave.set(ylim=(-1.15, 1.15), ylabel="Voltage (V)")
    frequency_axis(spectrum, -20e3, 700e3, log=False)
    spectrum.set(ylim=(-80, 8), ylabel="Level (dB)")
    (going_in,) = wave.plot([], [], color=GREY, linewidth=1, alpha=0.7, animated=True, label="input")
    (samples,) = wave.plot([], [], "o", color=INK, markersize=3, animated=True, label="its samples")
    (stairs,) = wave.plot([], [], color=BLUE, animated=True, label="output")
    (tone,) = spectrum.plot([], [], "v", color=GREY, markersize=9, animated=True)
    (ticks,) = spectrum.plot([], [], ":", color=RED, linewidth=1.4, animated=True, label="clock and its multiples")
    (stems,) = spectrum.plot([], [], color=BLUE, animated=True)
    figure.legend(loc="outside upper center", ncols=4)
    t = np.linspace(0, end, 1500)

    def update(f: float, clock: float, guarded: bool) -> str:
        chip, arriving = switched_cascade(analog, clock), guard.response(f) if guarded else 1
        instants = np.arange(math.ceil(end * clock) + 1) / clock
        x = arriving * np.exp(1j * math.tau * f * instants)
        going_in.set_data(t, np.cos(math.tau * f * t))
        samples.set_data(instants, x.real)
        stairs.set_data(np.repeat(instants, 2)[1:], np.repeat((chip.at_samples(f) * x).real, 2)[:-1])
        frequencies, amplitudes = chip.tones(f, clocks=5)
        levels = 20 * np.log10(np.maximum(abs(arriving) * amplitudes, 1e-6))
        tone.set_data([f], [3])
        stems.set_data(np.repeat(frequencies, 3), np.ravel([(-99, level, np.nan) for level in levels]))
        ticks.set_data(np.repeat(clock * np.arange(1, 5), 3), np.tile([-99, 9, np.nan], 4))
        said = [
            f"{eng(at, 'Hz')} at {level:.1f} dB" for at, level in zip(frequencies, levels, strict=True) if level > -99
        ]
        return f"{eng(f, 'Hz')} goes in.  Out: {', '.join(said[:3]) or 'nothing'}."

    controls = {
        "f": slider("Input", 1e3, 700e3, 12e3, unit="Hz", log=True, also=range(584_000, 633_000, 1000)),
        "clock": slider("Clock", 152e3, CLOCK, CLOCK, unit="Hz", step=76e3),
        "guarded": switch("Filter in front"),
    }
    asked: Asked = [{"f": [19e3, 45e3, 589e3]}, {"f": ..., "guarded": ...}]
    return Explorer(
        figure, update, controls, presets={"600 kHz": {"f": 600e3}}, point={"f": 600e3}, asked=asked, most_recorded=1000
    )
