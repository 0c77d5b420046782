"""What a column holds, judged by its heading."""

import re
import unicodedata
from dataclasses import dataclass

_UNIT = re.compile(
    r"(?:[kmgμ]|meg)?(?:hz|hertz|rad/s(?:ec)?)|db(?:[vmu]|mv|[uμ]v|fs)?|°|deg(?:ree)?s?|grad|rad(?:ian)?s?|%"
    r"|[muμ]?v(?:olts?)?(?:pp|rms|pk|peak|p|eff|ss)?|v/v|x|ratio|lin(?:ear)?|times|[mnuμp]?s(?:ec(?:onds?)?)?"
    r"|[km]?(?:ohms?|ω)|[mμ]a"
)
_WORDS = {
    "ignored": r"index|sample|err(or)?|std|sigma|uncertainty|delay|notes?|comments?|v?swr|thd|offset|±|δ\w*",
    "time": r"time|t|zeit|temps|tiempo|tid",
    "phase": r"phase\w*|ph|fas[ea]?|phi|φ|θ|theta|angle|ang|arg|déphasage|desfase",
    "frequency": r"f|fr[eé][qck]\w*|omega|ω|w",
    "real": r"re|real",
    "imaginary": r"im|imag|imaginary",
    "loss": r"loss|att(en)?|att[eé]nuation|dämpfung",
    "gain": r"gain|h|g|a|av|transfer|ganancia|ganho|guadagno|verstärkung|transmission",
    "input": r"[vu]?in|[vu]i|[vu]e|vs|v?source|vgen|input|eingang\w*|entrée|entrada",
    "output": r"[vu]?out|[vu]o|ua|output|ausgang\w*|sortie|salida",
    "size": r"mag(nitude)?|ampl?(itude)?|abs|betrag|level|response|voltage",
    "log": r"log(10)?|lg",
    "filler": r"of|shift|part|value|difference|jω|jw|pp|rms|pk|peak|20log(10)?",
}
_LETTERED = re.compile(r"(?i)(stage|section|filter|board|ch(an(nel)?)?|trace|probe|node|run) [a-z]")
_PREFIXES = {"kilo": "k", "mega": "M", "giga": "G", "milli": "m", "micro": "μ"}
_SPICE = {"vdb": "dB", "db": "dB", "vm": "x", "mag": "x", "abs": "x", "v": "x", "vp": "phase", "ph": "phase"}
_SPICE |= {"cph": "phase", "phase": "phase", "vr": "real", "real": "real", "vi": "imaginary", "imag": "imaginary"}


@dataclass(frozen=True)
class Heading:
    """A heading's meaning."""

    role: str
    """frequency, log frequency, gain, loss, phase, real, imaginary, input, output, level or time; or empty."""
    unit: str = ""
    """As written; "x" for a plain ratio."""
    trace: str = ""
    """The words that are left, which name a channel or a node."""


def is_unit(text: str) -> bool:
    """Whether ``text`` is a unit and nothing else, with or without brackets."""
    return bool(_UNIT.fullmatch(_plain(text).strip("()[] ").lower()))


def understand(heading: str) -> Heading:
    """Read a heading's words and its unit.

    >>> understand("CH3 Amplitude(dB)"), understand("f / kHz").unit, understand("vp(out)").unit
    (Heading(role='gain', unit='dB', trace='CH3'), 'kHz', 'rad')
    """
    text = _plain(heading)
    if spice := _spice(text):
        return spice
    text, divided = re.subn(
        r"(?i)\b[vu]_?(o|out|a|2) ?/ ?[vu]_?(i|in|e|s|1)(?![a-z])|\bout(put)? ?/ ?in(put)?", "", text
    )
    text = re.sub(r"(?i)\b([vu])[ _]?(in|out|i|o)(\d*)(?![a-z])(?! [km]?v\b)", r"\1\2 \3", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[kMG]Hz|dB|Deg|Rad)|(?<=[a-z]{2})(?<!k)(?=Hz)", " ", text)  # GaindB
    words = re.findall(r"(?i)[km]?rad/s(?:ec)?|v/v|[°%±]|[^\W_]+(?:\.\d+[a-z]*)?", text)
    units = [word for word in words if is_unit(word) and not (word == "ω" and word == words[0])]
    # Of "V (mV)" or "Magnitude dB (s)", the most telling.
    unit = max(units, key=lambda u: (u.lower().startswith("db"), "s" not in u[-1:], len(u)), default="")
    words = [
        w for i, w in enumerate(words) if w not in units and not (w == "in" and i > 0 and words[i + 1 :] == [unit])
    ]
    meanings = [next((m for m, known in _WORDS.items() if re.fullmatch(known, w.lower())), "") for w in words]
    for i in range(1, len(words)):  # the A of "Stage A" is no gain
        if _LETTERED.fullmatch(f"{words[i - 1]} {words[i]}"):
            meanings[i] = ""
    trace = " ".join(word for word, meaning in zip(words, meanings, strict=True) if not meaning)
    if re.search(r"20 ?[*·×x]? ?l(o?g)", text.lower()):
        return Heading("gain", "dB")
    role = _role(set(meanings) | ({"gain"} if divided else set()), unit.lower(), trace)
    if role == "frequency" and not unit and {"omega", "ω", "w"} & {word.lower() for word in words}:
        unit = "rad/s"
    if role in ("gain", "loss") and re.fullmatch("x|v/v|ratio|lin(ear)?|times", unit.lower() or "x" * bool(divided)):
        unit = "x"
    if role == "gain" and not unit and re.fullmatch(r"\|.*\|", text):
        unit = "x"
    if role in ("input", "output", "level") and (style := re.search(r"(?i)(?<![a-z])(pp|rms|pk|peak)\b", text)):
        unit = (unit or "V") + style[1] if unit.lower() in ("", "v", "mv") else unit
    return Heading(role, unit, trace)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("Â?[°º˚]", "°", text[:200])).strip()
    text = re.sub(r"(?i)\b(kilo|mega|giga|milli|micro)[ -]?(?=h|v)", lambda word: _PREFIXES[word[1].lower()], text)
    text = re.sub(r"(?i)(?<![^\W_])(?:([kmgμ]) (hz|v(?:olts?|pp|rms|pk)?)|(d) (b\w?))\b", r"\1\2\3\4", text)  # k Hz
    text = re.sub(r"(?i)\bdecibels?\b", "dB", text)
    return re.sub(r"(?i)(?<=v)[ _-]?(p-p|pk-pk)", "pp", text)


def _spice(text: str) -> Heading | None:
    """A vector as SPICE names it: V(out), vdb(out), ph(v(out)/v(in))."""
    call = re.fullmatch(r"(\w+)\((\S+)\)", text)
    if not call or call[1].lower() not in _SPICE or (is_unit(call[2]) and call[2] not in ("x", "s")):
        return None
    function, inner = call[1].lower(), call[2]
    if not function.startswith("v") and not inner.lower().startswith("v("):
        return None
    trace = text if function == "v" else f"v({inner})" if function.startswith("v") else inner
    meaning = _SPICE[function]
    if meaning in ("dB", "x"):
        return Heading("gain", meaning, trace)
    return Heading(meaning, "rad" if meaning == "phase" else "", trace)


def _role(meanings: set[str], unit: str, trace: str) -> str:
    if "ignored" in meanings or re.fullmatch(r"[km]?(ohms?|ω)|[mμ]a", unit):
        return ""
    if re.search("hz|hertz|rad/s", unit) or (not unit and meanings - {"log", "filler", "input", ""} == {"frequency"}):
        return "log frequency" if "log" in meanings else "frequency"
    if re.fullmatch("°|deg.*|grad|rad.*", unit) or ("phase" in meanings and not unit):
        return "phase"
    if re.fullmatch(r"[mnuμp]?s(ec.*)?", unit) and "gain" not in meanings or ("time" in meanings and not unit):
        return "time"
    absolute = re.fullmatch(r"db\w+|[muμ]?v(?!/).*", unit)
    for role in ("real", "imaginary", "loss"):
        if role in meanings:
            return role
    if "gain" in meanings and not absolute:
        return "gain"
    for role in ("input", "output"):
        if role in meanings:
            return role
    if absolute:
        return "level"
    return "gain" if unit or "size" in meanings or re.fullmatch(r"(?i)s\d\d", trace) else ""
