"""Writes small scores by hand, sharing no code with the readers."""

import math

from chromadb_music.ingest.formats.table import FORMATS

NAMES = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"]


def read(text, score_format):
    return FORMATS[score_format].read(text.encode() if isinstance(text, str) else text)


def heard(text, score_format):
    """(pitch, start, end) in quarter notes, without percussion."""
    music = read(text, score_format)
    rows = music.notes.T.tolist()
    return sorted(
        (pitch, start / music.ppq, end / music.ppq) for _, channel, pitch, _, start, end in rows if channel != 9
    )


def quarters(text, score_format):
    """The pitch classes in each quarter note, such as "C-E . G"."""
    notes = heard(text, score_format)
    return " ".join(
        "-".join(
            NAMES[n] for n in sorted({pitch % 12 for pitch, start, end in notes if start < beat + 1 and end > beat})
        )
        or "."
        for beat in range(math.ceil(max((end for *_, end in notes), default=0)))
    )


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


def of_parts(*parts, head=""):
    listed = "".join(f'<score-part id="P{n}"/>' for n in range(len(parts)))
    body = "".join(f'<part id="P{n}">{bars}</part>' for n, bars in enumerate(parts))
    return f'<?xml version="1.0"?><score-partwise>{head}<part-list>{listed}</part-list>{body}</score-partwise>'


def musicxml(*bars, head="", **options):
    return of_parts(part(*bars, **options), head=head)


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


def musescore(*staves, version="3.02", head="", last_staff=""):
    described = ["<Staff/>"] * (len(staves) - 1) + [f"<Staff>{last_staff}</Staff>"]
    parts = "".join(f"<Part>{staff}<Instrument/></Part>" for staff in described)
    music = "".join(f'<Staff id="{n}">{bars}</Staff>' for n, bars in enumerate(staves, 1))
    return f'<?xml version="1.0"?><museScore version="{version}"><Score>{head}{parts}{music}</Score></museScore>'
