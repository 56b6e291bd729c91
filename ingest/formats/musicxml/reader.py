"""Reads MusicXML, Humdrum **kern and ABC into the notes that a MIDI file would give."""

import contextlib
import io
import itertools
import math
import statistics
import warnings
import xml.etree.ElementTree as ElementTree
import zipfile
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from music21 import converter, harmony, meter, note, stream
from music21.musicxml import xmlToM21

from chromadb_music.ingest.bounded_zip import open_member
from chromadb_music.ingest.formats.abc import read_abc
from chromadb_music.ingest.formats.music import PERCUSSION_CHANNEL, Music, counted
from chromadb_music.ingest.formats.notation import Passage, Tone, to_music
from chromadb_music.ingest.limits import RefusedError, check_size


def read_score(data: bytes, score_format: str) -> Music:
    try:
        # music21 prints remarks that would tear the progress bar.
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            return to_music(_passages(data, score_format))
    except RefusedError:
        raise
    except Exception as error:  # music21 raises many unrelated types
        raise RefusedError(f"not readable as {score_format}: {error or type(error).__name__}") from None


def _passages(data: bytes, score_format: str) -> list[Passage]:
    """A kern file may hold several scores."""
    if not data.strip():
        raise RefusedError("the file is empty")
    if score_format == "abc":
        return [read_abc(_decoded(data))]
    if score_format == "kern":
        parsed = converter.parseData(_decoded(data), format="humdrum")
        return [_passage(score) for score in (parsed.scores if isinstance(parsed, stream.Opus) else [parsed])]
    root = ElementTree.fromstring(_unzipped(data) if data.startswith(b"PK") else data)
    importer = xmlToM21.MusicXMLImporter()
    importer.xmlRootToScore(_partwise(root), importer.stream)
    uneven = _align_bars(importer.stream)
    passage = _passage(importer.stream)
    if uneven:
        passage.repairs.append(f"lined up the parts in {counted(uneven, 'bar')} of unequal length")
    return [passage]


def _decoded(data: bytes) -> str:
    # Only titles and comments go beyond ASCII, so a wrong guess changes no note.
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unzipped(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:

        def read(name: str) -> bytes:
            member = archive.getinfo(name)
            check_size(member.file_size)
            with open_member(archive, member) as stream:
                return stream.read(member.file_size + 1)  # reaching the end checks the CRC

        names = archive.namelist()
        if "META-INF/container.xml" in names:
            main = ElementTree.fromstring(read("META-INF/container.xml")).find(".//{*}rootfile")
            if main is not None and main.get("full-path") in names:
                return read(main.attrib["full-path"])
        scores = [name for name in names if name.endswith("xml") and not name.startswith(("META-INF", "__MACOSX"))]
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


def _align_bars(score: Any) -> int:
    """Start each bar at one time in all parts. Returns how many bars differed.

    music21 times each part alone, so one overfull bar would set a part against the others' next chords
    for the rest of the piece.
    """
    parts = list(score.getElementsByClass(stream.Part))
    bars = [list(part.getElementsByClass(stream.Measure)) for part in parts]
    if len({len(of_part) for of_part in bars}) != 1:
        return 0  # the barlines are not meant to coincide
    columns = list(zip(*bars, strict=True))
    starts, uneven = [Fraction(0)], 0
    for column, following in itertools.pairwise(columns):
        lengths = [Fraction(after.offset) - Fraction(bar.offset) for bar, after in zip(column, following, strict=True)]
        if len(set(lengths)) > 1:
            uneven += 1
            # A bar's rest is given the meter's length whatever the others play, so it gets no vote.
            played = [length for bar, length in zip(column, lengths, strict=True) if bar.recurse().notes]
            favourites, by_meter = (
                statistics.multimode(played or lengths),
                Fraction(column[0].barDuration.quarterLength),
            )
            lengths = [by_meter if by_meter in (*favourites, max(played, default=0)) else max(favourites)]
        starts.append(starts[-1] + lengths[0])
    if uneven:
        for part, of_part in zip(parts, bars, strict=True):
            for bar, start in zip(of_part, starts, strict=True):
                part.setElementOffset(bar, start)
    return uneven


def _passage(score: Any) -> Passage:
    score.toSoundingPitch(inPlace=True)
    passage = Passage([], [], None, Fraction(score.highestTime))
    for number, part in enumerate(list(score.getElementsByClass(stream.Part)) or [score]):
        flat = part.flatten()
        passage.tones += _tones(flat, number)
        marks = flat.getElementsByClass(meter.TimeSignature)
        passage.meters += [(Fraction(mark.offset), mark.numerator, mark.denominator) for mark in marks]
        # kern leaves the notes of a pickup outside any measure, so go by where the measures start.
        barlines = (Fraction(bar.offset) for bar in part.getElementsByClass(stream.Measure) if bar.offset)
        passage.first_barline = passage.first_barline or next(barlines, None)
    return passage


def _tones(flat: Any, part: int) -> Iterator[Tone]:
    """The notes of a part. A note that is tied to one ending where it starts lengthens that one."""
    tied: dict[tuple[int, int, Fraction], list[Tone]] = {}
    for event in flat.notes:
        if isinstance(event, harmony.Harmony) or event.duration.isGrace or not event.quarterLength:
            continue
        onset = Fraction(event.offset)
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
                tone = Tone(part, channel, pitch, onset, end)
                yield tone
            if tie in ("start", "continue"):
                tied.setdefault((channel, pitch, end), []).append(tone)
