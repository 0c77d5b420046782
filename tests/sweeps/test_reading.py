"""Files in each form that students bring, all of one response, written here from its formula."""

import re
import subprocess

import numpy as np
import pytest

from course import CourseError, Sweep, read_sweep

F = np.array([100, 500, 1000, 2500, 20000.0])
H = 1 / (1 + 1j * F / 1000) ** 3
DB, DEG = 20 * np.log10(abs(H)), -3 * np.degrees(np.arctan(F / 1000))
VALUES = dict(
    n=range(5), f=F, khz=F / 1e3, w=2 * np.pi * F, logf=np.log10(F), db=DB, loss=-DB, x=abs(H), mv=2e3 * abs(H),
    mvrms=1e3 * abs(H) / 2**0.5, dbv=DB - 6, deg=np.angle(H, deg=True), rad=np.angle(H), re=H.real, im=H.imag,
)  # fmt: skip


def table(top, row):
    rows = (row.format(**{name: column[i] for name, column in VALUES.items()}) for i in range(5))
    return "\n".join([top, *rows]) + "\n"


def assert_right(sweep, phase=True):
    assert sweep.f == pytest.approx(F) and sweep.db == pytest.approx(DB, abs=1e-4)
    assert sweep.degrees == pytest.approx(DEG, abs=1e-3) if phase else sweep.degrees is None


CHANNELS = "Frequency (Hz),Channel 1 Magnitude (X),Channel 2 Magnitude (X)"
WITH_PHASE = [
    ("#Analyser\n#Start: 100 Hz\n\n" + CHANNELS + ",Channel 2 Phase (deg)", "{f},1.001,{x},{deg}"),
    ("Frequency (Hz),Channel 1 Magnitude (dB),Channel 1 Phase (deg),Channel 2 Magnitude (dB)", "{f},{db},{deg},0.1"),
    ("Start Frequency,1Hz\nRange,-8dB,4dB\nPoints,5\nFrequency(Hz),CH2 Amplitude(dB),CH2 Phase(Deg)", "{f},{db},{deg}"),
    (";Tool,Network Analyzer\n;Notes,\nSample,Frequency(Hz),Magnitude(dB),Phase(°)", "{n},{f},{db},{deg}"),
    ("#, Frequency (Hz), Amplitude (Vpp), Gain (dB), Phase (°)", "{n}, {f}, 0.2, {db}, {deg}"),
    ("Model,X\nStart,10\nStop,1e5\nPoints,5\nFreq(Hz),Gain(dB),Phase", "{f:e},{db:e},{deg:e},"),
    ("Frequency Log(Hz), Gain (dB), Phase (deg)", "{logf}, {db}, {deg}"),
    ("Freq.\tV(out)/V(in)\nStep Information: C=1n  (Step: 1/1)", "{f:e}\t({db:e}dB,{deg:e}°)"),
    ("Freq.\tV(n002)", "{f:e}\t{re:e},{im:e}"),
    (" frequency  v(out)  v(out)", " {f:e} {re:e} {im:e}"),
    (" frequency  vdb(out)  frequency  vp(out)", " {f:e} {db:e} {f:e} {rad:e}"),
    ("f;Gain;Phase\nkHz;dB;rad", "{khz};{db};{rad}"),
    ("f Gain Phase\n[kHz] [dB] [°]", "{khz} {db} {deg}"),
    ("| f / kHz | Vout/Vin | φ in ° |\n|---|---|---|", "| {khz} | {x} | {deg} |"),
    ("ω,Re(H),Im(H)", "{w},{re},{im}"),
    ("# freq_hz gain_db phase_deg", "{f} {db} {deg}"),
    ("FreqHz,GaindB,PhaseDeg", "{f},{db},{deg}"),
    ("Phase (deg),Gain (dB),Gain error (dB),Frequency (kHz),Notes", "{deg},{db},0.1,{khz},fine"),
    ("", "{khz} kHz  {db} dB  {deg}°"),
    ("! two-port\n# kHz S RI R 50", "{khz} 0 0 {re} {im} 0.5 0 0 0 ! a row"),
    ("# hz s db r 75", "{f} 0 0 {db} {deg} -3 0 0 0"),
    (
        "[Version] 2.0\n# Hz S MA R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference]\n50 75\n"
        "[Network Data]",
        "{f} 0 0 0.5 0\n {x} {deg} 0 0",
    ),
    ("[Version] 2.0\n# Hz S RI\n[Number of Ports] 2\n[Matrix Format] Upper\n[Network Data]", "{f} 0 0 {re} {im} 0 0"),
]
WITHOUT_PHASE = [
    (CHANNELS, "{f},1.001,{x}"),
    ("f (Hz) Vin (V) Vout (mV)", "{f} 2 {mv}"),
    ("f, V_in, V_out", "{khz}k, 2 V, {mv} mV"),
    ("f (Hz)\t\tVin (Vpp)\tVout (mV rms)", "{f}\t2\t{mvrms}"),
    ("Frequenz in kHz;Ue in V;Ua in mV", "{khz};2;{mv}"),
    ("Frequency (Hz),Input (dBV),Output (dBV)", "{f},-6,{dbv}"),
    ("Frequency (Hz),Input voltage (V),Output voltage (mV),Gain", "{f},2,{mv},{x}"),
    ("f (Hz),Attenuation (dB)", "{f},{loss}"),
    ("f (Hz),|H|", "{f},{x}"),
    ("f (Hz),Gain (V/V),20log(Vout/Vin)", "{f},1,{db}"),
    ("f (Hz), Vin CH1 (V), Vout CH2 (mV), Gain (dB)", "{f}, 2, {mv}, {db} # a remark"),
    ("F (K Hz),Vin (volts),Vout (millivolts)", "{khz},2,{mv}"),
    ("f (kilohertz),V(in),V(out)", "{khz},2000,{mv}"),
    ("Frequency Gain", "{f} {db}"),
    ("Freq kHz Gain dB", "{khz} {db}"),
    ("Lab 3, bench 12, 2\nf [Hz]   Gain of the stage [dB]", "{f}   {db}"),
]


@pytest.mark.parametrize("form", WITH_PHASE + WITHOUT_PHASE, ids=lambda form: ascii(form[0][-45:]))
def test_each_form(form):
    assert_right(read_sweep(table(*form)), form in WITH_PHASE)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac-roman"])
@pytest.mark.parametrize("separator", [";", "\t", "  "])
def test_encodings_separators_and_decimal_commas(tmp_path, encoding, separator):
    text = table("Fréquence (Hz);Gain (dB);Phase (°)", "{f};{db};{deg}").replace(".", ",").replace(";", separator)
    (tmp_path / "a.csv").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert_right(read_sweep(tmp_path / "a.csv"))


def test_thousands_are_told_from_decimals_by_the_other_cells():
    assert list(read_sweep("f (Hz);Gain (dB)\n500;-0,5\n1.000;-3\n10.000;-20").f) == [500, 1e3, 1e4]
    assert list(read_sweep('f (Hz),Gain (dB)\n500,-0.5\n"1,000",-3').f) == [500, 1e3]
    assert list(read_sweep("f (Hz);Gain (dB)\n500;0\n1.000;-3", decimal=",").f) == [500, 1e3]


def test_a_sideways_table():
    assert list(read_sweep("f (kHz)  1  2  4\nGain (dB)  0  -3  -12").db) == [0, -3, -12]


def test_untidy_rows_are_mended_with_a_word():
    sweep = read_sweep("f (Hz),Gain (dB),Phase (deg)\n300,-9,179\n100,0,\n200,nan,0\n300,-10,-179\n400,,\n0,0,0\n")
    assert list(sweep.f) == [100, 300] and list(sweep.db) == [0, -9.5] and sweep.degrees[1] == pytest.approx(180)
    assert all(words in repr(sweep) for words in ("2 of 6 rows", "Averaged", "0 Hz"))
    cut = read_sweep("f (Hz),Gain (dB),Phase (deg)\n1,0,0\n2,-20,-9\n3,-4")
    assert len(cut) == 2 and "cut short" in repr(cut)


def test_traces_are_listed_and_chosen():
    text = table(
        "Frequency(Hz),CH2 Amplitude(dB),CH2 Phase(Deg),CH3 Amplitude(dB),CH3 Phase(Deg)", "{f},0,0,{db},{deg}"
    )
    for trace in (None, "CH4"):
        with pytest.raises(CourseError, match='"CH2", "CH3"'):
            read_sweep(text, trace)
    for trace in ("CH3", "channel 3", 3):
        assert_right(read_sweep(text, trace=trace))


def test_steps_and_repeated_runs_are_traces():
    text = table("Freq.\tV(a)\tV(out)\nStep Information: R=1K  (Run: 1/2)", "{f:e}\t(0dB,0°)\t(1dB,0°)")
    text += table("Step Information: R=1.5K  (Run: 2/2)", "{f:e}\t(0dB,0°)\t({db:e}dB,{deg:e}°)")
    assert_right(read_sweep(text, trace="V(out) R=1.5k"))
    with pytest.raises(CourseError, match="fits several"):
        read_sweep(text, trace="R=1K")
    assert_right(read_sweep(table("f (Hz),Gain (dB)", "{f},0") + table("", "{f},{db}"), trace="run 2"), phase=False)


def test_options_say_what_the_table_does_not():
    assert_right(read_sweep(table("", "{f:e} {db:e} {f:e} {rad:e}"), columns=["f", "dB", "phase (rad)"]))
    assert_right(read_sweep(table("a,b,c", "{n},{khz},{x}"), columns=[None, "f (kHz)", "ratio"]), phase=False)
    assert_right(read_sweep(table("f,Gain", "{f},{x}"), columns={"Gain": "gain (ratio)"}), phase=False)
    assert_right(read_sweep(table("f,Vout (mV)", "{f},{mv}"), vin="2 V"), phase=False)


@pytest.mark.parametrize("heading", ["f,Gain", "f,CH1 (V),CH2 (V)", "f,Vin (mV),Vout", "f,Gain (dB),Phase"])
def test_the_way_out_in_a_message_works(heading):
    text = table(heading, "{f},{mv},{x}" if heading.count(",") == 2 else "{f},{x}").replace("19", "1")
    text = table(heading, "{f},{db},{rad}") if "Phase" in heading else text
    with pytest.raises(CourseError) as caught:
        read_sweep(text)
    assert len(read_sweep(text, columns=eval(re.search(r"columns=(\{.*?\})", str(caught.value))[1]))) == 5


def test_touchstone_noise_data_is_passed_over():
    assert_right(read_sweep(table("# Hz S RI R 50", "{f} 0 0 {re} {im} 0 0 0 0") + "500 0.7 0.6 69 0.4\n"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n", "picture"),
        (b"PK\x03\x04", "workbook"),
        (bytes(range(256)), "not a text file"),
        (b"Title: a\nDate: b\nPlotname: AC Analysis\n", "raw file"),
        (b"<html>\n1,2\n3,4", "web page"),
        (b"Dear all,\nsee below", "no table"),
        (b"f (Hz),Gain (dB)\n", "no table"),
        (b";Rate,1e6\nSample,Time(S),CH1(V)\n0,0,1\n1,1e-6,2\n", "against time"),
        (b"time\tV(out)\n0\t1\n1e-6\t2\n", "against time"),
        (b"f (x1000 Hz),Gain (dB)\n1,0\n2,-3\n", "scaled"),
        (b"f (Hz),Gain (dB)\n1,(2)\n2,(3)\n", "Line 2.*not a number"),
        (b"10,0\n20,-3\n", "no headings.*columns="),
        (b"f (Hz),Z (Ohm)\n10,5\n20,3\n", "holds a gain"),
        (b"f (Hz),Trace 1 (dBV)\n10,-5\n20,-3\n", "spectrum"),
        (b"f (Hz),Vout (V)\n10,5\n20,3\n", "vin="),
        (b"f (Hz),Gain (dB)\n10,0\n2O,-3\n30,-6\n", "Line 3"),
        (b"f (Hz),Gain (dB)\n10,0\n20,-3..1\n30,-6\n", "Line 3"),
        (b"f (Hz),Gain (dB)\n10,0\n20,3 V\n30,-6\n", "Line 3.*voltage"),
        (b"f (Hz),Gain (dB)\n10,-0,5\n20,-3,1\n", "semicolons"),
        (b"f (Hz);Gain (dB)\n500;0\n1,000;-3\n", "two readings"),
        (b"f (Hz);Gain (dB)\n500;0\n1.000;-3\n", "two readings"),
        (b"f (Hz),Gain (dB)\n10,0\n20,-3\n20,-30\n", "same frequency"),
        (b"f (Hz),Loss (dB)\n10,0\n20,-30\n", "amplification"),
        (b"f (Hz),Gain (dB)\n10,nan\n20,nan\n", "two frequencies"),
        (b"# Hz S RI R 50\n1 0 1\n2 0 1\n", "one port"),
        (b"# Hz Z RI R 50\n1 0 1\n2 0 1\n", "Z-parameters"),
        (b"# Hz S RI R 50\n1 0 0 1 0 1 0 0 0\n2 0 0 1\n", "cut off"),
        pytest.param(b"1,2\n" * 130_000, "120,000 lines", id="long"),
    ],
)
def test_a_wrong_file_is_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(CourseError, match=f"a.csv.*{cause}"):
        read_sweep(tmp_path / "a.csv")


def test_a_folder_and_a_missing_file(tmp_path):
    for path, cause in ((tmp_path, "It is a folder"), (tmp_path / "gone.csv", "no such file")):
        with pytest.raises(CourseError, match=cause):
            read_sweep(str(path))


@pytest.mark.parametrize("phase", [DEG, None])
def test_a_saved_sweep_reads_back_exactly(tmp_path, phase):
    sweep = Sweep(F, DB, phase, label="simulated board, 1, 2")
    sweep.to_csv(tmp_path / "a.csv")
    for back in (read_sweep(tmp_path / "a.csv"), read_sweep(sweep.to_csv())):
        assert_right(back, phase is not None)
        assert list(back.db) == list(DB) and back.label == sweep.label and not back.notes


def test_what_ngspice_prints_over_several_pages(tmp_path, ngspice):
    (tmp_path / "rc.cir").write_text(
        "rc\nV1 in 0 ac 1\nR1 in out 1k\nC1 out 0 1u\n.ac dec 20 1 10k\n.print ac vdb(out) v(in) vp(out)\n.end\n"
    )
    text = subprocess.run([ngspice, "-b", "rc.cir"], cwd=tmp_path, capture_output=True, text=True).stdout
    sweep = read_sweep(text, trace="out")
    assert len(sweep) == 81 and not sweep.notes
    assert sweep.response(sweep.f) == pytest.approx(1 / (1 + 2e-3j * np.pi * sweep.f), rel=1e-4)
    assert read_sweep(text, trace="v(in)").db == pytest.approx(0)


@pytest.mark.parametrize("heading", ["lag (deg)", "Phase lag / °", "phase_lag"])
def test_a_lag_is_a_negative_phase(heading):
    sweep = read_sweep(f"f (Hz),Vin (V),Vout (V),{heading}\n100,2,2,10\n1000,2,1,90")
    assert sweep.degrees == pytest.approx([-10, -90])


@pytest.mark.parametrize("headings", ["CH1,CH2", "CH1 (V),CH2 (V)", "CH2 (V),CH1 (V)"])
def test_channels_are_told_their_headings(headings):
    with pytest.raises(CourseError, match=r'Head the input.*"Vin \(V\)".*"Vout \(V\)"') as refusal:
        read_sweep(f"f (Hz),{headings}\n100,2,2\n1000,2,1")
    assert "Vin CH2" not in str(refusal.value)


@pytest.mark.parametrize("name", ["Stage A", "channel a", "Ch A", "Board F", "Filter H", "Run T"])
def test_a_letter_that_names_a_trace_is_not_taken_for_a_symbol(name):
    text = f"f (Hz),{name} (dB),{name} phase (deg),Stage B (dB)\n1,-1,-10,-2\n2,-2,-20,-4\n3,-3,-30,-9"
    assert read_sweep(text, trace=name).db == pytest.approx([-1, -2, -3])
    assert read_sweep(text, trace="Stage B").db == pytest.approx([-2, -4, -9])
