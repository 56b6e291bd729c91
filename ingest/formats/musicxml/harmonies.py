"""Reads a <harmony>: a chord symbol, a numeral by its parts, or a numeral as MuseScore exports it."""

import re
from typing import NamedTuple

from chromadb_music.harmony import (
    DEGREE,
    QUALITIES,
    ROMAN,
    ROMANTEXT,
    SHARP,
    Chord,
    Key,
    Reading,
    Tones,
    chord_of,
    dominant_interval,
    name_of,
    numeral_in,
    over_bass,
    place_of,
    romantext_numeral,
    suffix_of,
    tones_of,
)
from chromadb_music.ingest.formats.labels import NUMERAL, SYMBOL, Mark
from chromadb_music.ingest.formats.notation import Element, text_of

# Each mode's tonic, in fifths above the major tonic of its signature.
_TONICS = {"major": 0, "none": 0, "ionian": 0, "lydian": -1, "mixolydian": 1, "dorian": 2, "minor": 3, "aeolian": 3}
_TONICS |= {"natural minor": 3, "harmonic minor": 3, "melodic minor": 3, "phrygian": 4, "locrian": 5}
_RAISED_STEPS = {"harmonic minor": (6,), "melodic minor": (5, 6)}
_PARTS = ("root", "numeral", "function", "kind", "inversion", "bass", "degree")
_NOT_UNDERSTOOD = (ValueError, LookupError)


class _Scale(NamedTuple):
    key: Key
    notes: list[int]


class _Chord:
    """One of the chords of a <harmony>, which has several for such as V of ii."""

    def __init__(self, head: Element) -> None:
        self.head = head
        self.parts: dict[str, Element] = {}
        self.degrees: list[Element] = []
        for part in head.itersiblings(*_PARTS):
            if part.tag in _PARTS[:3]:
                break
            self.degrees += [part] * (part.tag == "degree")
            self.parts[part.tag] = part
        kind = self.parts.get("kind")
        self.kind, self.printed = ("", "") if kind is None else (text_of(kind), kind.get("text", ""))

    @property
    def is_text(self) -> bool:
        """Then what is printed is all there is to go by."""
        return self.kind == "none" or (self.kind in ("", "other") and bool(self.printed) and not self.degrees)

    def text(self) -> str:
        head = self.head
        if head.tag == "root":
            root = _spelled(head, "root")
            is_hidden = self.kind == "none" or head.find("root-step[@text='']") is not None
            if self.is_text and is_hidden:
                return self.printed or "N.C."
            suffix = self.printed if self.is_text else "" if self.kind == "other" else suffix_of(self.kind or "major")
        else:
            number = head.findtext("numeral-root", "").strip()
            printed = next((one.get("text") for one in head.iterchildren("numeral-root")), None)
            root = printed or dict(zip("1234567", ROMAN, strict=True)).get(number, number) or text_of(head)
            root, suffix = _signs(head, "numeral-alter") * (root[:1] not in "b#♭♯") + root, self.printed
        changes = ",".join(map(_change, self.degrees))
        bass = f"/{_spelled(self.parts['bass'], 'bass')}" if "bass" in self.parts else ""
        return root + suffix + f"({changes})" * bool(changes) + bass

    def tones(self) -> Tones:
        tones = {1: 0} if self.kind == "other" else tones_of(suffix_of(self.kind or "major"))
        for degree in self.degrees:
            number, action = int(degree.findtext("degree-value", "")), degree.findtext("degree-type", "").strip()
            if action == "subtract":
                tones.pop(number, None)
            elif action in ("add", "alter") and number > 0:
                plain = dominant_interval(number)
                tones[number] = (tones.get(number, plain) if action == "alter" else plain) + _alter(
                    degree, "degree-alter"
                )
            else:
                raise ValueError(action)
        return tones

    def on(self, root: int) -> Chord:
        if (bass := self.parts.get("bass")) is not None:
            return over_bass(root, self.tones(), _place(bass, "bass"))
        return chord_of(root, self.tones(), self._inversion(), is_symbol=self.head.tag == "root")

    def _inversion(self) -> int:
        return int(text_of(self.parts["inversion"])) if "inversion" in self.parts else 0

    def in_scale(self, scale: _Scale) -> Chord:
        if self.kind == "Neapolitan":
            return self.on(scale.key.tonic + place_of("Db"))
        if sixth := QUALITIES.get(f"{self.kind} sixth"):
            root = numeral_in(sixth.sign, ROMANTEXT).chord_in(scale.key).root
            inversion = self._inversion() if "inversion" in self.parts else sixth.usual_inversion
            return Chord(root, sixth, root + sixth.tones[inversion])
        if self.head.tag == "function":
            return self.on(numeral_in(text_of(self.head), ROMANTEXT).chord_in(scale.key).root)
        step = range(1, 8).index(int(self.head.findtext("numeral-root", "")))
        return self.on(scale.notes[step] + _alter(self.head, "numeral-alter"))


def mark_of(harmony: Element, signature: Element | None) -> Mark:
    """`signature` is the <key> in force."""
    chords = [_Chord(head) for head in harmony.iterchildren(*_PARTS[:3])]
    if not chords:
        kind = harmony.find("kind")
        return Mark(SYMBOL, "" if kind is None else kind.get("text") or text_of(kind))
    first, text = chords[0], "/".join(chord.text() for chord in chords)
    is_symbol = first.head.tag == "root"
    if is_symbol and len(chords) > 1:  # a polychord
        return Mark(SYMBOL, text, is_followed=False)
    if first.is_text or (first.head.tag == "function" and not re.fullmatch(DEGREE, text_of(first.head))):
        return Mark(SYMBOL if is_symbol else NUMERAL, text)
    try:
        if is_symbol:
            return Mark(SYMBOL, text, reading=Reading(first.on(_place(first.head, "root"))))
        return _numeral(chords, signature)
    except _NOT_UNDERSTOOD:
        return Mark(SYMBOL if is_symbol else NUMERAL, text, is_followed=False)


def _numeral(chords: list[_Chord], signature: Element | None) -> Mark:
    """Each is counted from the root of the one after it. The mark's text is RomanText, with any key of its own."""
    own = next((key for chord in chords[::-1] for key in chord.head.iterchildren("numeral-key")), None)
    home = scale = _scale(signature, "") if own is None else _scale(own, "numeral-")
    first, target = chords[0], ""
    for later in chords[:0:-1]:
        chord = later.in_scale(scale)
        key = Key(chord.root, chord.quality.is_lower_case)
        scale, target = _Scale(key, key.scale), re.findall(f"{DEGREE}|$", romantext_numeral(chord, home.key))[0]
        if "diminished" in first.kind and not _alter(first.head, "numeral-alter"):
            scale.notes[6] = Key(key.tonic, False).scale[6]  # vii° of a minor chord is on its leading note too
    chord = first.in_scale(scale)
    text = f"{home.key.letter}: " * (own is not None) + romantext_numeral(chord, home.key, target)
    return Mark(NUMERAL, text, reading=Reading(chord, home.key, is_tonic=chord.root == scale.key.tonic))


def _scale(key: Element | None, prefix: str) -> _Scale:
    if key is None:
        raise ValueError("no key")
    sharps, mode = int(key.findtext(f"{prefix}fifths", "")), key.findtext(f"{prefix}mode", "").strip() or "major"
    own = Key(sharps + _TONICS[mode], _TONICS[mode] > 1)
    major = Key(sharps, False).scale
    notes = (major * 2)[major.index(own.tonic) :][:7]
    return _Scale(own, [note + SHARP * (step in _RAISED_STEPS.get(mode, ())) for step, note in enumerate(notes)])


def _alter(parent: Element, name: str) -> int:
    semitones = float(parent.findtext(name, "").strip() or 0)
    if semitones not in range(-3, 4):
        raise ValueError(semitones)
    return SHARP * int(semitones)


def _place(note: Element, name: str) -> int:
    return place_of(note.findtext(f"{name}-step", "").strip()) + _alter(note, f"{name}-alter")


def _spelled(note: Element, name: str) -> str:
    try:
        return name_of(_place(note, name))
    except _NOT_UNDERSTOOD:
        return text_of(note)


def _signs(parent: Element, name: str) -> str:
    try:
        return name_of(_alter(parent, name))[1:]
    except ValueError:
        return "?"


def _change(degree: Element) -> str:
    action = {"add": "add", "subtract": "no"}.get(degree.findtext("degree-type", "").strip(), "")
    return action + _signs(degree, "degree-alter") + degree.findtext("degree-value", "").strip()
