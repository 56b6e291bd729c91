"""Reads an MEI document: its movements, and in each the bars of every staff."""

from collections import Counter
from collections.abc import Iterator

from chromadb_music.ingest.formats.mei.definitions import Definition, redefined
from chromadb_music.ingest.formats.mei.document import parse_mei, target_of
from chromadb_music.ingest.formats.mei.header import headers_of
from chromadb_music.ingest.formats.mei.staff import Marks, Staff
from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.formats.notation import (
    ALTERNATIVES,
    TIE_START,
    TIE_STOP,
    Doubts,
    Element,
    Passage,
    check_extent,
    line_up,
    select,
    to_music,
)
from chromadb_music.ingest.limits import RefusedError

_MENSURAL_VALUES = ("longa", "brevis", "semibrevis", "minima", "semiminima", "fusa")
_CONVERT = "which has no bars or beats to count. Only common notation is read; use a transcription"


def read_mei(data: bytes) -> Music:
    root = parse_mei(data)
    if root.tag not in ("mei", "meiCorpus", "music"):
        raise RefusedError(f"an XML file of <{root.tag[:60]}>, not an MEI score")
    # The header's incipits are scores too, but lie in no <music>.
    divisions = [
        division
        for music in select(root, ".|music|mei/music")
        if music.tag == "music"
        for division in music.iter("mdiv")
    ]
    doubts, passages, instruments = Doubts(), [], []
    carried: dict[str | None, Definition] = {None: Definition()}
    for division in divisions:
        _check_notation(division)
        readers = []
        for score in division.findall("score") or division.findall("parts/part"):
            readers.append(reader := _Score(score, carried, doubts))
            reader.read(score)
        staves = [staff for reader in readers for staff in reader.staves.values()]
        if any(staff.bars for staff in staves):
            passages.append(_passage(division, readers, doubts))
            instruments += [staff.definition.instrument for staff in staves]
            carried = readers[-1].definitions()
    if not passages:
        raise RefusedError("an MEI file with no bars of music")
    return to_music(passages, headers_of(root), doubts, instruments)


def _check_notation(division: Element) -> None:
    kinds = " ".join(staff.get("notationtype", "") for staff in division.iter("staffDef"))
    first = next(division.iter("note", "neume", "uneume", "syllable"), division)
    if "neume" in kinds or first.tag in ("neume", "uneume", "syllable"):
        raise RefusedError(f"MEI in neumes, {_CONVERT}")
    if "mensural" in kinds or first.get("dur") in _MENSURAL_VALUES:
        raise RefusedError(f"MEI in mensural notation, {_CONVERT}")


def _passage(division: Element, readers: list["_Score"], doubts: Doubts) -> Passage:
    passage = line_up(list(enumerate(staff.bars for reader in readers for staff in reader.staves.values())), doubts)
    passage.headings[0] = division.get("label", "")
    passage.silenced += Counter({ALTERNATIVES: sum(reader.alternative_notes for reader in readers)})
    return passage


class _Score:
    """One <score>, or one <part>. What its definitions leave unsaid is as in the movement before."""

    def __init__(self, score: Element, carried: dict[str | None, Definition], doubts: Doubts) -> None:
        self._doubts = doubts
        self._carried = carried
        self._common = carried[None]
        self._marks = Marks()
        self._numbers: list[str | None] = []
        self._note_count = 0
        self.staves: dict[str, Staff] = {}
        self.alternative_notes = 0
        for mark in score.iter("tie", "tupletSpan"):
            first, last = target_of(mark.get("startid")), target_of(mark.get("endid"))
            if mark.tag == "tie":
                for name, end in ((first, TIE_START), (last, TIE_STOP)):
                    self._marks.ties[name] = self._marks.ties.get(name, 0) | end
                continue
            listed = mark.get("plist", "").split() or [""]
            mark.set("endid", last or listed[-1])
            self._marks.tuplet_spans.setdefault(first or target_of(listed[0]), []).append(mark)
        self._marks.ties.pop("", None)
        for unplaced in self._marks.tuplet_spans.pop("", []) + select(score, ".//*[@copyof]"):
            bar = next((measure.get("n") for measure in unplaced.iterancestors("measure")), None)
            doubts.add(f"did not find the notes that a <{unplaced.tag}> refers to", bar)

    def definitions(self) -> dict[str | None, Definition]:
        return {None: self._common, **{name: staff.definition for name, staff in self.staves.items()}}

    def read(self, parent: Element) -> None:
        for element in parent:
            if element.tag == "measure":
                self._read_measure(element)
            elif element.tag in ("scoreDef", "staffDef"):
                self._define(element)
            elif element.tag == "staff":
                self._doubt("left out notes that lie in no bar")
            elif element.tag == "ossia":
                self.read(self._main_text(element))
            elif len(element):
                self.read(element)

    def _doubt(self, what: str) -> None:
        self._doubts.add(what, (self._numbers[-1] if self._numbers else None) or max(len(self._numbers), 1))

    def _staff(self, name: str) -> Staff:
        if name not in self.staves:
            check_extent(0, 10 * len(self.staves) * (len(self._numbers) + 1))
            staff = self.staves[name] = Staff(self._common, self._marks, self._doubt)
            if name in self._carried and self._common == self._carried[None]:
                staff.definition = self._carried[name]
            for number in self._numbers:
                staff.add_empty_bar(number)
        return self.staves[name]

    def _define(self, element: Element, staff_name: str = "1") -> None:
        try:
            if element.tag == "scoreDef":
                self._common = redefined(self._common, element)
                for staff in self.staves.values():
                    staff.definition = redefined(staff.definition, element)
            for definition in element.iter("staffDef"):
                staff = self._staff(definition.get("n", staff_name))
                staff.definition = redefined(staff.definition, definition)
        except (ValueError, KeyError):
            self._doubt(f"did not understand a <{element.tag}>")

    def _main_text(self, ossia: Element) -> Element:
        """Leaves only what the ossia is an alternative to: what has a number, or else the first."""
        usual = [child for child in ossia if child.tag in ("measure", "staff", "layer")]
        kept = [child for child in usual if child.get("n")][-1:] if len(usual) == len(ossia) else usual
        kept = kept or usual[:1]
        self.alternative_notes += sum(
            len(select(child, ".//note[not(@grace)]")) for child in ossia if child not in kept
        )
        ossia[:] = kept
        return ossia

    def _children(self, parent: Element, tag: str) -> Iterator[Element]:
        for child in parent.iterchildren(tag, "ossia"):
            yield from self._main_text(child).iterchildren(tag) if child.tag == "ossia" else (child,)

    def _read_measure(self, measure: Element) -> None:
        layers: dict[str, list[Element]] = {}
        for definition in measure.iterchildren("scoreDef", "staffDef"):
            self._define(definition)
        for place, staff in enumerate(self._children(measure, "staff"), start=1):
            self._staff(name := staff.get("n", str(place)))
            for definition in staff.iterchildren("staffDef"):
                self._define(definition, name)
            layers.setdefault(name, []).extend(self._children(staff, "layer"))
        self._numbers.append(number := measure.get("n"))
        rested = max((staff.read_bar(number, layers.get(name, [])) for name, staff in self.staves.items()), default=0)
        self._note_count += sum(len(staff.bars[-1].tones) for staff in self.staves.values())
        check_extent(
            0,
            max(self._note_count, 10 * (len(self._numbers) + rested), len(self.staves) * (len(self._numbers) + rested)),
        )
        for _ in range(rested - 1):
            self._numbers.append(None)
            for each in self.staves.values():
                each.add_empty_bar(None)
