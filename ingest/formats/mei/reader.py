"""Reads an MEI document: its movements, and in each the bars of every staff."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from chromadb_music.ingest.formats.mei.definitions import Definition, redefined, under_score
from chromadb_music.ingest.formats.mei.document import ID, parse_mei, target_of
from chromadb_music.ingest.formats.mei.harmonies import marks_in
from chromadb_music.ingest.formats.mei.header import headers_of
from chromadb_music.ingest.formats.mei.marks import Marks
from chromadb_music.ingest.formats.mei.repeats import CopyMarks
from chromadb_music.ingest.formats.mei.staff import Staff
from chromadb_music.ingest.formats.mei.unfollowed import unfollowed_in
from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.formats.notation import (
    ALTERNATIVES,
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
    earlier: list[_Score] = []
    for division in divisions:
        _check_notation(division)
        scores = division.findall("score") or division.findall("parts/part")
        before = earlier if len(earlier) == len(scores) else earlier[:1] * len(scores)
        readers = [_Score(score, one, doubts) for score, one in zip_longest(scores, before)]
        staves = [staff for reader in readers for staff in reader.staves.values()]
        if any(staff.bars for staff in staves):
            passages.append(_passage(division, readers, doubts))
            instruments += [staff.definition.instrument for staff in staves]
            earlier = readers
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
    """One <score>, or one <part>, read. Unless it defines its staves anew, they are as in the movement before."""

    def __init__(self, score: Element, earlier: "_Score | None", doubts: Doubts) -> None:
        self._doubts = doubts
        self.common: Definition = Definition(meter=earlier.common.meter if earlier else None)
        self._marks = Marks(score)
        self._numbers: list[str | None] = []
        self._units: list[int] = []
        self._copy_marks: list[tuple[Element, int]] = []
        self._note_count = 0
        # The number of each staff or layer, by the id of its definition.
        self._defined = {
            one.get(ID, ""): one.get("n", "1") for one in score.iter("staffDef", "layerDef") if one.get(ID)
        }
        self.staves: dict[str, Staff] = {}
        self.alternative_notes = 0
        if earlier and next(score.iter("staffGrp", "measure"), score).tag != "staffGrp":
            self.common = earlier.common
            for name, staff in earlier.staves.items():
                self._staff(name).definition = staff.definition
                self._staff(name).layer_definitions = dict(staff.layer_definitions)
        self._read(score)
        self._follow_copy_marks()
        for what, bar in unfollowed_in(score):
            doubts.add(what, bar)
        for mark in self._marks.unplaced:
            self._doubt_mark(mark)

    def _doubt_mark(self, mark: Element) -> None:
        bar = next((measure.get("n") for measure in mark.iterancestors("measure")), None)
        self._doubts.add(f"did not find the notes that a <{mark.tag}> refers to", bar)

    def _follow_copy_marks(self) -> None:
        if self._copy_marks:
            copier = CopyMarks({name: (staff.bars, staff.voices) for name, staff in self.staves.items()}, self._units)
            for mark, bar in self._copy_marks:
                try:
                    copier.follow(mark, bar)
                except (ValueError, LookupError):
                    self._doubt_mark(mark)

    def _read(self, parent: Element) -> None:
        for element in parent:
            if element.tag == "measure":
                self._read_measure(element)
            elif element.tag in ("scoreDef", "staffDef"):
                self._define(element)
            elif element.tag == "staff":
                self._doubt("left out notes that lie in no bar")
            elif element.tag == "ossia":
                self._read(self._main_text(element))
            elif len(element):
                self._read(element)

    def _doubt(self, what: str) -> None:
        self._doubts.add(what, (self._numbers[-1] if self._numbers else None) or max(len(self._numbers), 1))

    def _staff(self, name: str) -> Staff:
        if name not in self.staves:
            check_extent(0, 10 * len(self.staves) * (len(self._numbers) + 1))
            staff = self.staves[name] = Staff(name, self.common, self._marks, self._doubt)
            for number in self._numbers:
                staff.add_empty_bar(number)
        return self.staves[name]

    def _define(self, element: Element, staff_name: str = "1") -> None:
        if element.tag == "scoreDef":
            for staff in self.staves.values():
                staff.definition = under_score(staff.definition, self.common, element)
            self.common = redefined(self.common, element, self._doubt)
        for definition in element.iter("staffDef"):
            staff = self._staff(definition.get("n", staff_name))
            staff.definition = redefined(staff.definition, definition, self._doubt)
            for place, layer in enumerate(definition.iterchildren("layerDef"), start=1):
                if redefined(staff.definition, layer, self._doubt) != staff.definition or "trans.semi" in layer.attrib:
                    staff.layer_definitions[layer.get("n", str(place))] = layer

    def _number(self, element: Element, place: int) -> str:
        """Of a staff or layer."""
        return self._defined.get(target_of(element.get("def"))) or element.get("n", str(place))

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
        layers: dict[str, list[tuple[str, Element]]] = {}
        for definition in measure.iterchildren("scoreDef", "staffDef"):
            self._define(definition)
        for place, staff in enumerate(self._children(measure, "staff"), start=1):
            self._staff(name := self._number(staff, place))
            for definition in staff.iterchildren("staffDef"):
                self._define(definition, name)
            own = layers.setdefault(name, [])
            own += [(self._number(one, n), one) for n, one in enumerate(self._children(staff, "layer"), len(own) + 1)]
        self._copy_marks += [(mark, len(self._numbers)) for mark in measure.iter("cpMark")]
        self._numbers.append(measure.get("n"))
        voices = {staff: staff.open_bar(measure, layers.get(name, [])) for name, staff in self.staves.items()}
        events = [(voice, event) for some in voices.values() for voice in some for event in voice.layer.events]
        # In order of time, since an accidental holds for the other layers, which may belong to another staff.
        for voice, event in sorted(events, key=lambda pair: (pair[1].start, bool(pair[1].length))):
            voice.staff.sound(voice, event, self.staves)
        for each, some in voices.items():
            each.close_bar(some)
        rested = max((voice.layer.bars_rested for some in voices.values() for voice in some), default=0)
        self._note_count += sum(len(staff.bars[-1].tones) for staff in self.staves.values())
        check_extent(
            0,
            max(self._note_count, 10 * (len(self._numbers) + rested), len(self.staves) * (len(self._numbers) + rested)),
        )
        meter = next((each.definition.meter for each in voices), None) or (4, 4)
        self._units += [meter[1]] * max(rested, 1)
        for harm, time, mark in marks_in(measure, (event for _, event in events), meter[1]) if voices else ():
            owner = self.staves.get(harm.get("staff", "").partition(" ")[0], next(iter(voices)))
            owner.bars[-1].marks.append((time, mark._replace(transposition=owner.definition.fifths)))
        for _ in range(rested - 1):
            self._numbers.append(None)
            for each in self.staves.values():
                each.add_empty_bar(None)
