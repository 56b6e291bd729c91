"""Feeds the readers of scores and of RomanText mutated files: `fuzz_scores.py SECONDS FOLDER...`."""

import copy
import random
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

from lxml import etree

from chromadb_music.ingest.files.entries import Entry
from chromadb_music.ingest.formats.labels import Measure
from chromadb_music.ingest.formats.music import Music
from chromadb_music.ingest.formats.notation.xml_files import parse_xml, unzipped
from chromadb_music.ingest.formats.table import FORMATS
from chromadb_music.ingest.reading.analysis_files import analysis_of, romantext_in
from chromadb_music.ingest.reading.arrow_tables import BatchBuilder
from chromadb_music.ingest.reading.readers import FILE_TYPES, movements_of, read_entry

XML_FORMATS = ("musicxml", "musescore", "mei")
ATTRIBUTES = ["len", "number", "type", "dynamics", "dur", "dots", "num", "numbase", "oct", "n", "tuplet", "meter.count"]
SIGNS = ["beatRpt", "halfmRpt", "mRpt", "tuplet", "fTrem", "backup", "RepeatMeasure"]
SLOW_SECONDS = 10
NUMBERS = ["0", "-1", "1", "2", "3", "7", "0.5", "1/0", "-1/4", "99999999999", "1e999", "nan", "", "x", "²"]
SPLINTERS = [*'\t\n *^v+x-=|&()[]{}"!:/<>%._qrZz0', "*^", "*v", "*-", "**kern", "\nV:2\n", "[M:", "[L:", "(3", *NUMBERS]
SPLINTERS += [" b", "/V", "\nm1-99999 = m2-100000\n", "\nTime Signature: ", "**harm", "**mxhm", '"Cm7"']


def mutated_text(data, dice):
    data = bytearray(data[:4000])
    for _ in range(dice.choice([1, 3, 20])):
        place = dice.randrange(len(data) + 1)
        added = dice.choice(SPLINTERS).encode() if dice.random() < 0.9 else dice.randbytes(2)
        data[place : place + dice.choice([0, 1, 5])] = added * (5000 if dice.random() < 0.01 else 1)
    return bytes(data)


def mutated_tree(data, dice):
    """Still well-formed, so that the mutations get past the parser."""
    root = etree.fromstring(data)
    elements = list(root.iter("*"))[1:]
    for element in dice.choices(elements, k=dice.choice([1, 5, 40])):
        parent, other = element.getparent(), dice.choice(elements)
        match dice.randrange(6) if dice.random() < 0.98 else dice.choice([6, 7]):
            case 0 if parent is not None:
                parent.remove(element)
            case 1 if parent is not None:
                parent.append(copy.deepcopy(other))
            case 2:
                element.tag = other.tag
            case 3:
                element.set(dice.choice([*ATTRIBUTES, *element.attrib]), dice.choice(NUMBERS))
            case 4 if other.get("xml_id"):
                element.set(dice.choice(["copyof", "sameas"]), other.get("xml_id"))
            case 6 if parent is not None:  # a long run, which finds what takes quadratic time
                sign = etree.Element(dice.choice(SIGNS)) if dice.random() < 0.5 else element
                count = 20_000 // sum(1 for _ in sign.iter())
                parent.extend(copy.deepcopy(sign) for _ in range(count))
            case 7:  # a deep nest, which finds recursion
                for _ in range(1500):
                    element = etree.SubElement(element, other.tag, other.attrib)
            case _:
                element.text = dice.choice(NUMBERS)
    return etree.tostring(root)


def shortened(data, dice):
    root = parse_xml(unzipped(data, ("xml", ".mscx")).replace(b"xml:id", b"xml_id"))
    first = dice.randrange(1, 30)
    for line in [*root.iterfind("part"), *root.iterfind("Score/Staff"), *root.iter("section")]:
        line[:] = line[:2] + line[first + 1 : first + 3]
    return etree.tostring(root)


def check(entry, music):
    movements, batch = [movement for _, movement in movements_of(entry, music)], BatchBuilder()
    assert sum(movement.notes.size for movement in movements) == music.notes.size
    for piece in (music, *movements):
        _, _, pitch, _, onset, end = piece.notes
        assert ((pitch >= 0) & (pitch < 128) & (onset >= 0) & (onset <= end)).all()
        batch.add(1, piece)
    batch.build()


def check_romantext(data):
    measures = [Measure(str(n), 48 * n, 48 * n, 48 * n + 48, (4, 4)) for n in range(200)]
    labels = analysis_of(romantext_in(data) or "", "fuzz.txt", measures, 12).labels
    assert all(0 <= label.tick < measures[-1].end for label in labels)


def main(seconds, *folders):
    dice, outcomes, slowest = random.Random(0), Counter(), 0
    files = defaultdict(list)
    for file in sorted(file for folder in folders for file in Path(folder).rglob("*") if file.is_file()):
        if file.stat().st_size:
            files[FILE_TYPES.format_by_name(file.name)].append(file)
    seeds = {
        name: [
            shortened(file.read_bytes(), dice) if name in XML_FORMATS else file.read_bytes()
            for file in dice.sample(files[name], min(len(files[name]), 300))
        ]
        for name in FORMATS
        if name != "midi" and files[name]
    }
    texts = (file.read_bytes() for file in files["other"] if file.suffix in (".txt", ".rntxt"))
    if analyses := [data for data in texts if romantext_in(data)]:
        seeds["romantext"] = analyses
    deadline = time.monotonic() + float(seconds)
    while (start := time.monotonic()) < deadline:
        name = dice.choice(list(seeds))
        mutate = mutated_tree if name in XML_FORMATS and dice.random() < 0.9 else mutated_text
        data = mutate(dice.choice(seeds[name]), dice)
        try:
            entry = Entry("fuzz", name, data)
            outcome = check_romantext(data) if name == "romantext" else read_entry(entry, "fast")
            if isinstance(outcome, Music):
                check(entry, outcome)
            assert time.monotonic() - start < SLOW_SECONDS
        except Exception:
            Path(f"fuzz-failure.{name}").write_bytes(data)
            raise
        outcomes[name, getattr(outcome, "status", "read")] += 1
        slowest = max(slowest, time.monotonic() - start)
    print(f"{outcomes.total():,} inputs, no failure, the slowest {slowest:.1f} s: {dict(outcomes)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
