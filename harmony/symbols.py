"""Reads chord symbols, such as `Bbm7/F`, and the words by which MusicXML and **mxhm name their kinds."""

import re

from chromadb_music.ingest.formats.labels.analysis import Chord, pitch_class_of, plain_signs, quality_of

_NO_CHORD = re.compile(r"(?i)n\.? ?c\.?|no chord|none")
_SYMBOL = re.compile(r"([A-G](?:bb?|##?)?)(.*?)(?:/([A-Ga-g](?:bb?|##?)?))?")
_SUFFIX = re.compile(
    r"(?P<triad>mi?n?(?!aj?(?![a-z]))|-|dim|o|ø|0|aug|\+)?(?P<major>[Mm]aj|[Mm]a|MA|M|j|[Δ∆△^t])?(?P<number>13|11|69|[245679])?"
    r"(?P<rest>(?:sus[24]?|(?:add|no|omit|[b#+-]|maj|M)[b#]?(?:13|11|[2-79])|alt|aug|dim|\+|7|9)*)"
)
_KINDS = {
    **{"major": "", "minor": "m", "augmented": "+", "diminished": "dim", "dominant": "7", "power": "5", "pedal": "5"},
    **{"major-seventh": "maj7", "minor-seventh": "m7", "diminished-seventh": "dim7", "augmented-seventh": "+7"},
    **{"half-diminished": "m7b5", "major-minor": "mmaj7", "major-sixth": "6", "minor-sixth": "m6"},
    **{"dominant-seventh": "7", "half-diminished-seventh": "m7b5", "minor-major": "mmaj7", "Tristan": "m7b5"},
    **{"suspended-second": "sus2", "suspended-fourth": "sus4", "Neapolitan": ""},
    **{
        f"{kind}-{word}": sign + number
        for kind, sign in (("dominant", ""), ("major", "maj"), ("minor", "m"))
        for word, number in (("ninth", "9"), ("11th", "11"), ("13th", "13"))
    },
}


def symbol_text(root: str, kind: str, changes: str = "", bass: str = "") -> str:
    """From the parts of a MusicXML harmony. A kind that is not known is kept, and so is named as not understood."""
    if kind == "none":
        return "N.C."
    return root + _KINDS.get(kind, f" {kind}") + f"({changes})" * bool(changes) + f"/{bass}" * bool(bass)


def read_symbol(text: str, semitones: int = 0) -> Chord | None:
    """None for "no chord". A transposing part's symbols are moved by `semitones`, as its notes are."""
    text = plain_signs(text)
    text = text[1:-1] if text.startswith("(") and text.endswith(")") else text
    if _NO_CHORD.fullmatch(text):
        return None
    # A chord in brackets after the first is an alternative.
    parts = _SYMBOL.fullmatch(re.sub(r"\s*\([A-G].*\)$", "", text).replace("6/9", "69"))
    suffix = parts and _SUFFIX.fullmatch(re.sub(r"[()\s,]", "", parts[2]))
    if not (parts and suffix):
        raise ValueError(text)
    root = pitch_class_of(parts[1])
    bass = pitch_class_of(parts[3]) if parts[3] else root
    quality = _quality(**suffix.groupdict(""), above_root=(bass - root) % 12)
    return Chord((root + semitones) % 12, quality, (bass + semitones) % 12)


def _quality(triad: str, major: str, number: str, rest: str, above_root: int) -> str:
    if "sus" in rest or number == "4":
        return "suspended second" if "sus2" in rest else "suspended fourth"
    is_minor = triad.startswith(("m", "-"))
    if triad in ("dim", "o", "ø", "0") or "dim" in rest or (is_minor and re.search("[b-]5", rest)):
        kind = "diminished"
    else:
        kind = "minor" if is_minor else "major"
    has_seventh = number in ("7", "9", "11", "13") or triad in ("ø", "0") or bool(re.match("7|9|alt|maj|M", rest))
    seventh = None
    if (has_seventh and (major or re.search("maj|M", rest))) or major in ("Δ", "∆", "△", "^", "t"):
        seventh = 11
    elif has_seventh:
        seventh = 9 if triad in ("dim", "o") else 10
    elif above_root > 9:  # as in C/Bb
        seventh = above_root
    is_augmented = triad in ("aug", "+") or re.search(r"aug|[#+]5|\+$", rest)
    return "augmented" if kind == "major" and is_augmented and not seventh else quality_of(kind, seventh)
