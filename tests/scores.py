"""Writes small scores by hand, sharing no code with the readers."""

import math
import re

from chromadb_music.ingest.formats.table import FORMATS

NAMES = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"]


def read(text, score_format):
    return FORMATS[score_format].read(text.encode() if isinstance(text, str) else text)


def doubts(text, score_format):
    """Without the counts of notes that a rule has silenced."""
    return [repair for repair in read(text, score_format).repairs if "written notes silent" not in repair]


def heard(text, score_format):
    """(pitch, start, end) in quarter notes, without percussion."""
    music = read(text, score_format)
    rows = music.notes.T.tolist()
    return sorted(
        (pitch, start / music.ppq, end / music.ppq) for _, channel, pitch, _, start, end in rows if channel != 9
    )


def quarters(text, score_format, from_first_onset=False):
    """The pitch classes in each quarter note, such as "C-E . G"."""
    notes = heard(text, score_format)
    if from_first_onset:
        first = min(start for _, start, _ in notes)
        notes = [(pitch, round(start - first, 9), round(end - first, 9)) for pitch, start, end in notes]
    beats = [set() for _ in range(math.ceil(max((end for *_, end in notes), default=0)))]
    for pitch, start, end in notes:
        for beat in beats[math.floor(start) : math.ceil(end)]:
            beat.add(pitch % 12)
    return " ".join("-".join(NAMES[n] for n in sorted(beat)) or "." for beat in beats)


def note(step, halves, before="", after=""):
    duration = f"<duration>{halves}</duration>" if halves else ""
    return f"<note>{before}<pitch><step>{step}</step><octave>4</octave></pitch>{duration}{after}</note>"


def part(*bars, attributes="", divisions=2):
    """In 3/4."""
    opening = (
        f"<attributes><divisions>{divisions}</divisions><time><beats>3</beats><beat-type>4</beat-type>"
        f"</time>{attributes}</attributes>"
    )
    return "".join(f'<measure number="{n}">{"" if n else opening}{bar}</measure>' for n, bar in enumerate(bars))


def of_parts(*parts, head="", about=""):
    listed = "".join(f'<score-part id="P{n}">{about}</score-part>' for n in range(len(parts)))
    body = "".join(f'<part id="P{n}">{bars}</part>' for n, bars in enumerate(parts))
    return f'<?xml version="1.0"?><score-partwise>{head}<part-list>{listed}</part-list>{body}</score-partwise>'


def musicxml(*bars, head="", about="", **options):
    return of_parts(part(*bars, **options), head=head, about=about)


def kern(*lines):
    """Tokens are separated by |."""
    return "".join(line.replace("|", "\t") + "\n" for line in lines)


def chord(value, *pitches, inside="", on_note=""):
    notes = "".join(f"<Note>{on_note}<pitch>{pitch}</pitch></Note>" for pitch in pitches)
    return f"<Chord><durationType>{value}</durationType>{inside}{notes}</Chord>"


def measure(*voices, meter=None, before="", length=""):
    signature = f"<TimeSig><sigN>{meter[0]}</sigN><sigD>{meter[1]}</sigD></TimeSig>" if meter else ""
    body = "".join(f"<voice>{'' if n else signature}{voice}</voice>" for n, voice in enumerate(voices))
    return f"<Measure{length and f' len={length!r}'}>{before}{body}</Measure>"


def musescore(*staves, version="3.02", head="", last_staff="", instrument=""):
    described = ["<Staff/>"] * (len(staves) - 1) + [f"<Staff>{last_staff}</Staff>"]
    parts = "".join(f"<Part>{staff}<Instrument>{instrument}</Instrument></Part>" for staff in described)
    music = "".join(f'<Staff id="{n}">{bars}</Staff>' for n, bars in enumerate(staves, 1))
    return f'<?xml version="1.0"?><museScore version="{version}"><Score>{head}{parts}{music}</Score></museScore>'


def mei_bar(*layers, after=""):
    """In a layer, "f4" is a quarter note F, and "f8[accid='s']" an eighth with attributes."""
    written = (
        re.sub(r"(?<![\w\"'#])([a-g])(\d+)(?:\[(.*?)\])?", r'<note pname="\1" oct="4" dur="\2" \3/>', layer)
        for layer in layers
    )
    return f'<measure><staff n="1">{"".join(f"<layer>{layer}</layer>" for layer in written)}</staff>{after}</measure>'


def mei_movement(*bars, score="", staff="", label=""):
    """In 2/4."""
    definition = f'<scoreDef meter.count="2" meter.unit="4" {score}><staffGrp><staffDef n="1" {staff}/></staffGrp>'
    return f'<mdiv label="{label}"><score>{definition}</scoreDef><section>{"".join(bars)}</section></score></mdiv>'


def mei(*movements, head=""):
    body = f"<meiHead>{head}</meiHead><music><body>{''.join(movements)}</body></music>"
    return f'<?xml version="1.0"?><mei xmlns="http://www.music-encoding.org/ns/mei">{body}</mei>'


def spoken(label):
    """Such as "G dominant seventh/B in C", with a small letter for a minor key."""
    chord, key = label.reading[:2]
    if not chord:
        return "none" if label.is_read else "unread"
    root, quality, bass = chord.sounding
    return f"{NAMES[root]} {quality}" + f"/{NAMES[bass]}" * (bass != root) + (f" in {key.letter}" if key else "")


def stated(text, score_format):
    """Each label's place in quarter notes, and its chord."""
    music = read(text, score_format)
    assert music.repairs == []
    return [(label.tick / music.ppq, spoken(label)) for one in music.analyses for label in one.labels]
