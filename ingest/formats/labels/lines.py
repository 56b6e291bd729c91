"""Takes RomanText, as people type it, apart into fields and bars. Each word is either used or named as unread."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from chromadb_music.harmony import DEGREE, KEY
from chromadb_music.ingest.limits import MAX_LABELS, check_count

_FIELDS = (
    r"analysts?|proof ?readers?|composer|title|piece|work|movement|madrigal|bwv|opus|key ?signature|tempo|notes?|"
    r"comments?|forme?|pedal|time ?signature|(?:sixth|seventh) ?minor|global ?tonic|rtversion|source|url|date|"
    r"licen[cs]e|copyright|e-?mail"
)
_FIELD = re.compile(rf"(?i)(?<!\S)({_FIELDS})\s*:")
# A sharp opens a comment, unless it belongs to a numeral.
_COMMENT = re.compile(r"(?<!\S)(?:#(?!#*[IViv]+(?:[oøMd]|maj|sus)?(?![^\W\d]))|//|%(?!\S))")
_NUMBER = r"(?:[mM]\.?|[Bb]ar|[Mm]easure)\s?(\d{1,9})(?!\d)"
_BAR = re.compile(rf"(?<!\S){_NUMBER}([a-h](?![\w#:-])|[ab](?=:)|[a-h](?=var))?(var\w*)?(?:[:.](?!\d))?")
_COPY = re.compile(
    r"{0}(?:\s?[-–]\s?[mM]?(\d{{1,9}})[a-h]?)?\s?=\s?{0}(?:\s?[-–]\s?[mM]?(\d{{1,9}})[a-h]?)?".format(
        f"{_NUMBER}([a-h]?)"
    )
)
_BEAT = re.compile(r"(?<![^\s|])[bB]\.? ?(\d[\d.,]*?)[:,]?(?![\d.,])")
_BEFORE_COLON = re.compile(r"(?<!\S)([A-Ga-g][b#♭♯-]{0,2}) :(?!\|)")
_GOES_ON = re.compile(rf"b\d|{KEY.pattern}|(?:{DEGREE}|It|Fr|Ger|Cad|N)(?:[oøMd]|maj|sus)?(?![^\W\d])|:?\|\|")
_OPENING = re.compile(rf"(?m)^{_NUMBER}[^\n]{{0,50}}?\s?(?<![^\s\d:])[A-Ga-g][b#♭♯-]{{0,2}};? ?:")
_METER = re.compile(r"(slow |fast )?([1-9]\d{0,8}) ?/ ?([1-9]\d{0,2})\??")
_METER_SIGNS = {"c": "4/4", "common": "4/4", "c|": "2/2", "cut": "2/2"}
_COUNTED = "labels and bars in an analysis"


@dataclass(frozen=True)
class Line:
    bar: str
    words: list[str]
    # None until the analysis states one.
    meter: tuple[int, int] | None
    is_slow: bool = False
    is_copy: bool = False


@dataclass
class Document:
    # The bars in order, with copies written out.
    lines: list[Line] = field(default_factory=list)
    # Each with the number of its line, its name in small letters with no spaces, and its text.
    fields: list[tuple[int, str, str]] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    def first(self, *names: str) -> str:
        return next((value for _, name, value in self.fields if name in names and value), "")


def is_romantext(text: str) -> bool:
    """Lyrics and notes lie beside scores too, and so do templates that have bars but no key."""
    return bool(_OPENING.search("\n".join(_plain_lines(text))))


def document_of(text: str) -> Document:
    document, by_bar = Document(), dict[str, Line]()
    state, size = Line("", [], None), 0
    # The words of the last bar, which a wrapped line goes on with.
    words: list[str] | None = None
    for number, part in _parts(text):
        added = []
        try:
            if named := _FIELD.match(part):
                name, value = named[1].lower().replace(" ", ""), part[named.end() :].strip()
                state = _in_meter(state, value) if name == "timesignature" else state
                document.fields.append((number, name, value))
            elif copy := _COPY.fullmatch(part):
                size += max(int(copy[3] or 0) - int(copy[1]), 0)  # copied bars take time even if they are empty
                check_count(size, MAX_LABELS, _COUNTED)
                added, words = _copies(copy, by_bar, replace(state, is_copy=True)), None
            elif bar := _BAR.match(part):
                words = _words(part[bar.end() :])
                added = [replace(state, bar=f"{int(bar[1])}{bar[2] or ''}", words=words)] * (not bar[3])
            elif words is not None and _GOES_ON.match((more := _words(part))[0]):
                words += more
                size += len(more)
            else:
                raise ValueError(part)
        except (ValueError, KeyError, IndexError):
            document.unread.append(f"{part[:40]!r} in line {number}")
        size += sum(len(one.words) + 1 for one in added)
        check_count(size, MAX_LABELS, _COUNTED)
        document.lines += added
        by_bar.update((one.bar.removesuffix("a"), one) for one in added)
    return document


def _plain_lines(text: str) -> Iterator[str]:
    return (" ".join(line.split()) for line in re.sub("[\u200b\ufeff]", "", text).splitlines())


def _parts(text: str) -> Iterator[tuple[int, str]]:
    """Each bar, copy and field by itself, with the number of its line. Comments are left out."""
    for number, line in enumerate(_plain_lines(text), start=1):
        end = min(
            (found for found in (_FIELD.search(line), _COMMENT.search(line)) if found), key=re.Match.start, default=None
        )
        music = line[: end.start() if end else None].strip()
        is_whole = "=" in music or not (_BAR.match(music) or _GOES_ON.match(music))
        starts = [] if is_whole else [bar.start() for bar in _BAR.finditer(music) if bar.end() < len(music)]
        for start, stop in zip([0, *starts], [*starts, None], strict=True):
            if part := music[start:stop].strip():
                yield number, part
        if end and end.re is _FIELD:
            yield number, line[end.start() :]


def _words(music: str) -> list[str]:
    music = _BEAT.sub(lambda beat: f" b{beat[1].replace(',', '.')} ", _BEFORE_COLON.sub(r"\1:", music))
    return [word for typed in music.split() if (word := typed.rstrip(",;"))]


def _in_meter(state: Line, value: str) -> Line:
    if not (meter := _METER.fullmatch(_METER_SIGNS.get(value.lower(), value.lower()))):
        raise ValueError(value)
    return replace(state, meter=(int(meter[2]), int(meter[3])), is_slow=meter[1] == "slow ")


def _copies(copy: re.Match[str], by_bar: dict[str, Line], state: Line) -> list[Line]:
    """A copied numeral is in the key that holds where it is copied to."""
    first, letter, last, source, source_letter, source_last = copy.groups("")
    count = int(last or first) - int(first) + 1
    if count < 1 or count != int(source_last or source) - int(source) + 1:
        raise ValueError(copy[0])
    if count == 1:
        return [replace(state, bar=first + letter, words=by_bar[(source + source_letter).removesuffix("a")].words)]
    originals = ((step, by_bar.get(str(int(source) + step))) for step in range(count))
    return [replace(state, bar=str(int(first) + step), words=one.words) for step, one in originals if one]
