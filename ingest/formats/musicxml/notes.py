"""What one <note> says by itself. Most recur, so each spelling is worked out once."""

from typing import NamedTuple

from lxml import etree

from chromadb_music.ingest.formats.notation import (
    QUARTER,
    SEMITONES_ABOVE_C,
    SLASHES,
    TIE_START,
    TIE_STOP,
    UNPLAYED,
    WHOLE,
    Element,
    Time,
    dotted,
    nearest_semitone,
    scaled,
    select,
    spelling,
)

_TIES = {"start": TIE_START, "stop": TIE_STOP, "continue": TIE_START | TIE_STOP}
_TYPES = {
    **{"maxima": 8 * WHOLE, "long": 4 * WHOLE, "breve": 2 * WHOLE, "whole": WHOLE, "half": WHOLE // 2},
    **{"quarter": QUARTER, "eighth": WHOLE // 8, "32nd": WHOLE // 32},
    **{f"{2**power}th": WHOLE // 2**power for power in (4, 6, 7, 8, 9, 10)},
}
_MIDDLE_LINE = 71
_LAYOUT = ("stem", "beam", "lyric", "accidental", "slur", "articulations", "tuplet", "direction", "print")
_MOST_REMEMBERED = 30_000


class WrittenNote(NamedTuple):
    in_chord: bool
    duration: str | None
    # By its type, dots and ratio; only where the duration is missing or may be rounded.
    notated: Time | None
    # None for a rest.
    pitch: int | None
    fifths: int | None
    is_unpitched: bool
    is_cue: bool
    # A rest that is written as one for a whole bar is.
    is_bar_rest: bool
    silenced_as: str | None
    ties: int
    instrument: str | None
    staff: str
    voice: str
    # Of tremolo-start, tremolo-stop, diamond, x, touching and sounding.
    marks: tuple[str, ...]


_remembered: dict[bytes, WrittenNote | None] = {}


def strip_layout(root: Element) -> None:
    """Without what only places a note on the page, many more notes are spelled alike."""
    for change in select(root, "*/*/direction/sound[midi-instrument/midi-channel]"):
        select(change, "..")[0].addnext(change)
    etree.strip_elements(root, *_LAYOUT)
    etree.strip_attributes(root, "default-x", "default-y", "relative-x", "relative-y", "color")


def written_note(note: Element) -> WrittenNote | None:
    """None for a grace note."""
    spelling = etree.tostring(note)
    try:
        return _remembered[spelling]
    except KeyError:
        if len(_remembered) > _MOST_REMEMBERED:
            _remembered.clear()
    written = _work_out(note)
    if len(spelling) < 1000:
        _remembered[spelling] = written
    return written


def _work_out(note: Element) -> WrittenNote | None:
    fields = {child.tag: child for child in note}
    if "grace" in fields:
        return None
    texts = {name: (child.text or "").strip() for name, child in fields.items()}
    ties, marks = 0, [head] if (head := texts.get("notehead")) in ("diamond", "x") else []
    for mark in note.iter("tie", "tied", "tremolo", "touching-pitch", "sounding-pitch"):
        if mark.tag in ("tie", "tied"):
            ties |= _TIES.get(mark.get("type", ""), 0)
        else:
            marks.append(f"tremolo-{mark.get('type')}" if mark.tag == "tremolo" else mark.tag.removesuffix("-pitch"))
    pitch, fifths = (None, None) if "rest" in fields else _pitch(fields)
    return WrittenNote(
        in_chord="chord" in fields,
        duration=texts.get("duration"),
        notated=_notated_length(note) if "time-modification" in fields or "duration" not in fields else None,
        pitch=pitch,
        fifths=fifths,
        is_unpitched="unpitched" in fields,
        is_cue="cue" in fields,
        is_bar_rest="rest" in fields and (fields["rest"].get("measure") == "yes" or "type" not in fields),
        silenced_as=SLASHES if head == "slash" else None if note.get("dynamics", "1").strip("0. ") else UNPLAYED,
        ties=ties,
        instrument=fields["instrument"].get("id") if "instrument" in fields else None,
        staff=texts.get("staff") or "1",
        voice=texts.get("voice") or "1",
        marks=tuple(marks),
    )


def _pitch(fields: dict[str, Element]) -> tuple[int, int | None]:
    """With its place on the line of fifths."""
    pitch = fields["unpitched" if "unpitched" in fields else "pitch"]
    parts = {child.tag.removeprefix("display-"): (child.text or "").strip() for child in pitch}
    if "unpitched" in fields and not parts:
        return _MIDDLE_LINE, None
    step, alteration = parts["step"].lower(), nearest_semitone(float(parts.get("alter") or 0))
    return 12 * (int(parts["octave"]) + 1) + SEMITONES_ABOVE_C[step] + alteration, spelling(step, alteration)


def _notated_length(note: Element) -> Time | None:
    value = _TYPES.get(note.findtext("type", "").strip())
    if value is None:
        return None
    normal, actual = (int(note.findtext(f"time-modification/{name}-notes") or 1) for name in ("normal", "actual"))
    return scaled(dotted(value, len(note.findall("dot"))), normal, actual) if min(normal, actual) > 0 else None
