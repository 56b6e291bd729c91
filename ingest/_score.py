"""Reads MusicXML, Humdrum **kern and ABC through music21, into the notes that a MIDI file would give."""

import contextlib
import io
import math
import re
import warnings
import xml.etree.ElementTree as ElementTree
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from music21 import converter, harmony, meter, note, stream
from music21.musicxml import xmlToM21

from chromadb_music.ingest._limits import MAX_TICK, RefusedError, check_size
from chromadb_music.ingest._music import PERCUSSION_CHANNEL, Music, by_field, counted

_BASE_PPQ = 480
_FINEST_PPQ = 2**20
_VELOCITY = 64


@dataclass
class _Tone:
    """A note, timed in quarter notes."""

    part: int
    channel: int
    pitch: int
    start: Fraction
    end: Fraction


def read_score(data: bytes, score_format: str) -> Music:
    try:
        # music21 prints remarks that would tear the progress bar.
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            return _to_music(_parse(data, score_format))
    except RefusedError:
        raise
    except Exception as error:  # music21 raises many unrelated types
        raise RefusedError(f"not readable as {score_format}: {error or type(error).__name__}") from None


def _parse(data: bytes, score_format: str) -> list[Any]:
    """The scores of a file; a kern file may hold several, to be played in turn."""
    if not data.strip():
        raise RefusedError("the file is empty")
    if score_format == "musicxml":
        root = ElementTree.fromstring(_unzipped(data) if data.startswith(b"PK") else data)
        importer = xmlToM21.MusicXMLImporter()
        importer.xmlRootToScore(_partwise(root), importer.stream)
        return [importer.stream]
    text = _decoded(data)
    if score_format == "abc":
        if not re.search(r"(?m)^K:", text):
            raise RefusedError("not readable as abc: no tune with a K: line")
        # Without a version of 2 or more, music21 lets an accidental lapse before the end of its bar.
        text = "%abc-2.1\n" + re.sub(r"\A%abc.*", "", text).lstrip()
    parsed = converter.parseData(text, format="abc" if score_format == "abc" else "humdrum")
    return list(parsed.scores) if isinstance(parsed, stream.Opus) else [parsed]


def _decoded(data: bytes) -> str:
    # Only titles and comments go beyond ASCII, so a wrong guess changes no note.
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unzipped(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:

        def read(name: str) -> bytes:
            check_size(archive.getinfo(name).file_size)
            return archive.read(name)

        names = archive.namelist()
        if "META-INF/container.xml" in names:
            main = ElementTree.fromstring(read("META-INF/container.xml")).find(".//{*}rootfile")
            if main is not None and main.get("full-path") in names:
                return read(main.attrib["full-path"])
        scores = [
            name for name in names if name.endswith("xml") and not name.startswith(("META-INF", "__MACOSX"))
        ]
        if not scores:
            raise RefusedError("a zip archive with no MusicXML score in it")
        return read(scores[0])


def _partwise(root: ElementTree.Element) -> ElementTree.Element:
    """The score with measures inside parts, which is the only nesting that music21 reads."""
    if root.tag == "score-partwise":
        return root
    if root.tag != "score-timewise":
        raise RefusedError(f"an XML file of <{root.tag}>, not a MusicXML score")
    score = ElementTree.Element("score-partwise", root.attrib)
    score.extend(child for child in root if child.tag != "measure")
    parts: dict[str | None, ElementTree.Element] = {}
    for measure in root.findall("measure"):
        for part in measure.findall("part"):
            if part.get("id") not in parts:
                parts[part.get("id")] = ElementTree.SubElement(score, "part", part.attrib)
            ElementTree.SubElement(parts[part.get("id")], "measure", measure.attrib).extend(part)
    return score


def _to_music(scores: list[Any]) -> Music:
    tones: list[_Tone] = []
    meters: list[tuple[Fraction, int, int]] = []
    origin = Fraction(0)
    for score in scores:
        score.toSoundingPitch(inPlace=True)
        parts = list(score.getElementsByClass(stream.Part)) or [score]
        start = origin + _missing_before_pickup(parts)
        for number, part in enumerate(parts):
            flat = part.flatten()
            tones += _tones(flat, number, start)
            meters += [
                (start + Fraction(mark.offset) if mark.offset else origin, mark.numerator, mark.denominator)
                for mark in flat.getElementsByClass(meter.TimeSignature)
            ]
        origin = Fraction(math.ceil(start + Fraction(score.highestTime)))

    times = [time for tone in tones for time in (tone.start, tone.end)] + [time for time, _, _ in meters]
    ppq = math.lcm(_BASE_PPQ, *{time.denominator for time in times})
    repairs = []
    if ppq > _FINEST_PPQ:
        ppq = _BASE_PPQ * 3 * 7 * 11
        repairs.append(f"rounded irregular tuplets to 1/{ppq} of a quarter note")

    def tick(time: Fraction) -> int:
        return min(max(round(time * ppq), 0), MAX_TICK)

    notes: list[tuple[int, ...]] = [
        (tone.part, tone.channel, tone.pitch, _VELOCITY, tick(tone.start), tick(tone.end))
        for tone in tones
        if 0 <= tone.pitch <= 127
    ]
    if dropped := len(tones) - len(notes):
        repairs.append(f"dropped {counted(dropped, 'note')} outside the range of MIDI")
    signatures: list[tuple[int, ...]] = [
        (tick(time), above, below) for time, above, below in meters if 0 < above < 2**31 and 0 < below <= 128
    ]
    return Music(
        ppq, by_field(notes, 6), by_field(signatures, 3), out_of_range_notes=dropped, repairs=repairs
    )


def _missing_before_pickup(parts: list[Any]) -> Fraction:
    """How much a short first bar lacks; putting that in front sets the beats on the bar's grid."""
    for part in parts:
        bars = list(part.getElementsByClass(stream.Measure))
        first_meter = part.flatten().getElementsByClass(meter.TimeSignature).first()
        if first_meter is None or first_meter.offset:
            continue
        # kern leaves the notes of a pickup outside any measure, so go by the first barline.
        barline = next((Fraction(bar.offset) for bar in bars if bar.offset > 0), None)
        if barline is not None:
            return max(Fraction(first_meter.barDuration.quarterLength) - barline, Fraction(0))
    return Fraction(0)


def _tones(flat: Any, part: int, start: Fraction) -> Iterator[_Tone]:
    """The notes of a part. A note that is tied to one ending where it starts lengthens that one."""
    tied: dict[tuple[int, int, Fraction], list[_Tone]] = {}
    for event in flat.notes:
        if isinstance(event, harmony.Harmony) or event.duration.isGrace or not event.quarterLength:
            continue
        onset = start + Fraction(event.offset)
        end = onset + Fraction(event.quarterLength)
        for head in getattr(event, "notes", [event]):
            if isinstance(head, note.Unpitched):
                channel, pitch = PERCUSSION_CHANNEL, round(head.displayPitch().ps)
            else:
                channel, pitch = 0, math.floor(head.pitch.ps + 0.5)
            tie = head.tie.type if head.tie else None
            if tie in ("stop", "continue") and (waiting := tied.get((channel, pitch, onset))):
                tone = waiting.pop()
                tone.end = end
            else:
                tone = _Tone(part, channel, pitch, onset, end)
                yield tone
            if tie in ("start", "continue"):
                tied.setdefault((channel, pitch, end), []).append(tone)
