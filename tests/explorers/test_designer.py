"""The designer of lesson 17, from its controls to its files, which ngspice judges."""

import csv
import html
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import signal

from course import CourseError, Spec, design_circuit, parse
from course.circuits.real.tuning import tuned_boards
from course.explorers.designer import designer
from course.explorers.designer.designs import outcome, settings
from course.explorers.designer.timing import delay_and_step, step_response
from tests import browser as lab

pytestmark = pytest.mark.slow

# For each example: its pass bands and stop bands in Hz, its ripple and its attenuation.
MASKS = {
    "Rumble": ([(80, 20e3)], [(0, 20)], 0.5, 30),
    "Speech": ([(300, 3400)], [(0, 75), (14e3, np.inf)], 1, 30),
    "Hum": ([(0, 30), (100, 20e3)], [(49, 61)], 1, 25),
    "Radio": ([(0, 7.3e6)], [(14e6, np.inf)], 0.5, 40),
    "Narrow": ([(7e6, 7.2e6)], [(0, 6.5e6), (7.8e6, np.inf)], 1, 30),
}
SMALL = {"passband": "1 kHz", "stopband": "5 kHz", "family": "chebyshev1", "topology": "mfb", "extra_order": 0}
CODE = re.compile(r"\w_\w|Spec\.|\w=[\w\"]|\w\(|topology|chebyshev|coupled-res|tow-thomas")


@pytest.fixture(scope="module")
def shared():
    explorer = designer()
    return explorer, explorer.values


@pytest.fixture
def explorer(shared):
    return shared[0].set(**shared[1])


def design_of(explorer):
    return outcome(**settings(explorer.values))


def notes(explorer):
    return html.unescape(" ".join(re.findall("<li>(.*?)</li>", explorer.widget.children[-1].value)))


def assert_meets(ngspice, netlist, passes, stops, ripple, attenuation):
    run = subprocess.run([ngspice, "-b", netlist], capture_output=True, encoding="utf-8", check=True)
    f, gain = np.array(re.findall(r"^\d+\t(\S+)\t(\S+)", run.stdout, re.MULTILINE), float).T
    passed, stopped = (gain[np.any([(a <= f) & (f <= b) for a, b in bands], axis=0)] for bands in (passes, stops))
    assert min(len(passed), len(stopped)) > 5
    assert np.ptp(passed) <= ripple
    assert passed.max() - stopped.max() >= attenuation
    return passed.max()


@pytest.mark.parametrize("name", MASKS)
def test_each_kind_meets_its_mask_in_ngspice(explorer, name, ngspice, tmp_path):
    explorer.set(**explorer.presets[name])
    (tmp_path / "filter.cir").write_text(explorer.downloads["filter.cir"](**explorer.values), "utf-8")
    assert_meets(ngspice, tmp_path / "filter.cir", *MASKS[name])
    assert "simulated boards" in notes(explorer) and not CODE.search(notes(explorer))


def test_a_named_op_amp_a_gain_and_a_source_reach_the_netlist(explorer, ngspice, tmp_path):
    explorer.set(**SMALL, opamp="TL072", gain="20 dB", cascade_source="50 Ω", gbw="not read")
    (tmp_path / "filter.cir").write_text(netlist := explorer.downloads["filter.cir"](**explorer.values), "utf-8")
    peak_db = assert_meets(ngspice, tmp_path / "filter.cir", [(0, 1e3)], [(5e3, np.inf)], 1, 40)
    assert peak_db == pytest.approx(20, abs=0.2) and re.search(r"(?m)^RS \S+ \S+ 50$", netlist)
    assert "TL072" in explorer.downloads["parts.csv"](**explorer.values)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("Speech", {}),
        ("Radio", {}),
        ("Rumble", {"passband": "0.1", "stopband": "0.01", "top": "1k", "opamp": "NE5532"}),
    ],
)
def test_the_step_is_scipys_and_is_shown_until_it_settles(explorer, name, change):
    made = design_of(explorer.set(**explorer.presets[name] | change))
    t, volts = step_response(made)
    h = made.circuit.with_opamps().h
    zeros, poles, gain = h.to_zpk()
    at, wanted = signal.step((zeros * t[-1], poles * t[-1], gain * t[-1] ** h.excess), T=np.linspace(0, 1, 400))
    assert np.interp(at * t[-1], t, volts)[1:] == pytest.approx(wanted[1:], abs=0.005)
    moving = abs(wanted - h(0).real) > 0.02 * abs(wanted).max()
    assert 0.3 < at[moving][-1] < 0.95


def test_a_narrow_bands_delay_and_ringing(explorer):
    made = design_of(explorer.set(**explorer.presets["Narrow"]))
    delay, step = (ax.lines[0].get_xydata().T for ax in delay_and_step(made).axes)
    slope = -np.gradient(np.unwrap(np.angle(made.circuit.response(delay[0]))), 2 * np.pi * delay[0])
    assert (delay[0][0], delay[0][-1]) == pytest.approx((7e6, 7.2e6)) and delay[1] == pytest.approx(slope, rel=0.01)
    assert step[0][abs(step[1]).argmax()] == pytest.approx(np.median(slope), rel=0.2)  # the envelope's peak


@pytest.mark.parametrize("ends", [(50, 50), (50, 20e3)])
def test_tuning_all_the_boards_at_once_is_tuning_each(ends):
    mask = Spec.bandpass((7e6, 7.2e6), (6.5e6, 7.8e6), 1, 30)
    circuit = design_circuit(mask, "chebyshev1", "coupled", source=ends[0], load=ends[1], inductance=2e-6).circuit
    run = tuned_boards(circuit, mask, {"C": 0.15, "L": 0.15}, 20, f=np.array([7.1e6]))
    for n, passed in enumerate(run.passed):
        board = run.trial(n)
        assert board.values == pytest.approx(board.tuned().values, rel=1e-6, abs=1e-16)
        assert bool(mask.check(board)) == passed
    assert 0 < run.yield_fraction < 1


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"passband": "fifteen"}, "Pass edges: type a value"),
        ({"gbw": "0"}, 'or the word "ideal"'),
        ({"kind": "bandpass"}, "two, with a comma"),
        ({"kind": "bandpass", "passband": "38, 42 kHz", "stopband": "30, 50 kHz"}, "its own unit"),
        ({"kind": "bandpass", "passband": "300, 3.4k", "stopband": "1"}, "Stop edges:"),
        ({"family": "bessel"}, "Butterworth (order 23)"),
        ({"kind": "highpass"}, "choose another kind of filter"),
        ({"kind": "highpass", "passband": "30k"}, "Pass up to:"),
        ({"ripple": "5", "attenuation": "4"}, "Are they swapped?"),
        ({"family": "butterworth"}, "takes 23 poles"),
        ({"topology": "ladder", "extra_order": 0, "inductor_q": "30"}, '"Extra order" set to'),
        ({"topology": "coupled-resonators"}, 'Choose that under "Filter"'),
        ({"gain": "-3"}, "Gain: type a value"),
        ({"topology": "ladder", "source": "0", "load": "open"}, "Give it a source or a load"),
    ],
)
def test_a_refusal_is_a_sentence_and_leaves_no_stale_design(explorer, change, said):
    assert said in explorer.set(**change).readout
    assert not CODE.search(explorer.readout)
    assert explorer.widget.children[-1].value == ""
    for save in explorer.downloads.values():
        with pytest.raises(CourseError, match="nothing to save"):
            save(**explorer.values)


def test_a_hidden_box_is_neither_read_nor_mentioned(explorer):
    assert "✓" in explorer.set(load="nonsense").readout
    assert "Inductors" not in explorer.still()
    assert "Load:" in explorer.set(topology="ladder").readout


def test_tolerances_move_the_yield_and_not_the_parts(explorer):
    netlist = explorer.downloads["filter.cir"](**explorer.values)
    assert int(re.search(r"Yield (\d+)", explorer.readout)[1]) >= 99
    assert int(re.search(r"Yield (\d+)", explorer.set(reactance_tolerance=5).readout)[1]) < 60
    assert explorer.downloads["filter.cir"](**explorer.values) == netlist


def test_the_verdict_is_sent_before_the_report_is_written(explorer, monkeypatch):
    sent = []
    monkeypatch.setattr("course.explorers.designer.report", lambda made: sent.append(explorer.canvas.frame) or "Done")
    explorer.set(**SMALL).set(resistor_tolerance=2)
    assert len(sent) == 1 and "up to 1 kHz" in sent[0]["readout"] and explorer.widget.children[-1].value == "Done"


def test_course_design_takes_a_typed_mask_to_files_that_run_in_ngspice(browser, ngspice, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with lab.serve("design") as (address, token):
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(lab.PATIENCE_MS)
        page.goto(f"{address}/?token={token}")
        shown = page.locator(".course-explorer")
        expect(shown.locator(".course-readout")).to_contain_text("Yield", timeout=lab.PATIENCE_MS)
        expect(page.locator(".cm-editor:visible, .lm-MenuBar:visible")).to_have_count(0)
        shown.get_by_role("button", name="Reset").press("x")  # in a notebook, this would cut the cell
        for label, text, said in (("Stop edges", "5k", "do not nest"), ("Pass edges", "1 kHz", "up to 1 kHz")):
            shown.get_by_label(label).fill(text)
            shown.get_by_label(label).press("Enter")
            expect(shown.locator(".course-readout")).to_contain_text(said, timeout=lab.PATIENCE_MS)
        expect(shown.locator("table")).to_contain_text("Op-amp", timeout=lab.PATIENCE_MS)
        expect(shown.get_by_alt_text("group delay")).to_be_visible()
        assert not any(tmp_path.iterdir())
        for name in ("filter.cir", "parts.csv", "schematic.svg"):
            with page.expect_download() as download:
                shown.get_by_role("button", name=f"Save {name}").click()
            assert download.value.suggested_filename == name
            download.value.save_as(tmp_path / name)
        asked = []
        page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
        page.reload()  # it does not ask about unsaved changes, and the designer comes back
        expect(shown.locator(".course-readout")).to_contain_text("15 kHz", timeout=lab.PATIENCE_MS)
        assert asked == []
        page.close()

    assert_meets(ngspice, tmp_path / "filter.cir", [(0, 1e3)], [(5e3, np.inf)], 1, 40)
    assert ElementTree.parse(tmp_path / "schematic.svg").getroot().tag.endswith("svg")
    wired = re.findall(r"^([RC]\d\w*) \S+ \S+ (\S+)$", (tmp_path / "filter.cir").read_text("utf-8"), re.MULTILINE)
    units = {"Resistor": "Ω", "Capacitor": "F"}
    rows = [row for row in csv.DictReader((tmp_path / "parts.csv").read_text("ascii").splitlines()) if row["Series"]]
    listed = {name: parse(row["Value"], units[row["Part"]]) for row in rows for name in row["Names"].split(", ")}
    assert wired and listed == pytest.approx({name: float(value) for name, value in wired}, rel=1e-9, abs=0)
