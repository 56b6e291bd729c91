"""What a score's header fields say of the piece."""

import html
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from chromadb_music.ingest.catalogue.keys import Key, key_of_signature, typed_key
from chromadb_music.ingest.catalogue.names import nameless, without_doubt
from chromadb_music.ingest.catalogue.years import stated_year, years_in

# Only these need to be fetched.
HEADER_PATTERN = (
    r"(?:COM|COA|CDT|OTL|OPR|ODT|AGN)\d*(?:@.*)?|[CTRK]|key.*|genre|composed.*|heading|credit"
    r"|(?:credit:|text:)?(?:composer|title)|(?:work|movement)(?:-title|Title)"
)

# The tag of a piece whose composer is only attributed.
DOUBTFUL = ("attribution", "doubtful")

# What notation programs fill in by themselves.
_PLACEHOLDERS = {
    "composer",
    "composer / arranger",
    "music21",
    "title",
    "untitled score",
    "untitled",
    "music21 fragment",
}
_ABC_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303", "c": "\u0327", "v": "\u030c"}
_TRAILING_DATES = re.compile(r"[\s,]*[(\[]?\s*(?:[bc*]a?\.?\s*|~)?\d{4}.*$")

# A question mark among the dates doubts only them.
_TRAILING_YEARS = re.compile(r"[(\[][^()\[\]]*\d{3}[^()\[\]]*[)\]]|\??\d{3,4}\??(?:\s*[-–]\s*\?)?")
# "Before", "after" and "flourished" give no year of birth or death.
_MERE_BOUNDS = re.compile(r"(?i)[<>]|\b(?:fl|floruit|active|before|after|ante|post)\b")
_CATALOGUE_NUMBER = re.compile(r"(?i)[\s,(]+(?:op|opus|bwv|kv?|woo|hob|[ds])\b\.?\s*\d.*")


@dataclass(frozen=True, slots=True)
class Stated:
    composer: str | None = None
    birth: int | None = None
    death: int | None = None
    title: str | None = None
    # The title without that of a movement.
    work: str | None = None
    year: int | None = None
    genres: tuple[str, ...] = ()
    key: Key | None = None
    # The composer is only attributed.
    is_doubtful: bool = False
    credits: tuple[str, ...] = ()


def stated_in(file_format: str, headers: Sequence[tuple[str, str]]) -> Stated:
    fields = [(name, text) for name, value in headers if (text := _plain(value, file_format))]

    def first(*patterns: str) -> str:
        found = (value for pattern in patterns for name, value in fields if re.fullmatch(pattern, name))
        return next(found, "")

    if file_format == "kern":
        name, life, is_attributed = _kern_composer(fields)
        titles, date = [first("OPR(@.*)?"), first("OTL", "OTL1?@@.*", "OTL.*")], first("ODT.*")
    else:
        name = life = first("composer", "C", ".*:composer")
        is_attributed = False
        titles = [first("work-?[tT]itle", "T"), first("movement-?[tT]itle")]
        titles = titles if any(titles) else [first(".*:title")]
        date = first("composed_end", "composed.*")
    work = " ".join(next(filter(None, titles), "").split())
    titles.append(first("heading"))
    years = [] if _MERE_BOUNDS.search(life) else years_in(life)
    birth, death = years if len(years) == 2 and 10 < years[1] - years[0] <= 120 else (None, None)
    genres = [genre for field, value in fields if re.match("AGN|R$|genre", field) for genre in genres_in(value)]
    return Stated(
        composer=_person(name),
        birth=birth,
        death=death,
        title=": ".join(dict.fromkeys(" ".join(title.split()) for title in titles if title)) or None,
        work=work or None,
        year=stated_year(date),
        genres=tuple(dict.fromkeys(genres)),
        key=_key(first("key", "K"), file_format) or key_of_signature(first("key-fifths"), first("key-mode")),
        is_doubtful=is_attributed or without_doubt(_TRAILING_YEARS.sub("", name))[1],
        credits=_credited(fields),
    )


def genres_in(text: str) -> list[str]:
    return [genre for part in re.split(r"[;|,]", text) if (genre := " ".join(part.lower().split()).rstrip("?"))]


def without_markup(text: str) -> str:
    """MuseScore keeps its formatting in titles, and tables that were made from its files keep it too."""
    return re.sub(r"(?s)<sym>.*?</sym>|</?(?:[biu]|br|font|sup|sub)\b[^>]*>", "", text)


def _plain(value: str, file_format: str) -> str:
    if file_format == "abc":
        value = re.sub(r"""\\(['`^"~cv])([A-Za-z])""", lambda mark: mark[2] + _ABC_ACCENTS[mark[1]], value)
    value = unicodedata.normalize("NFC", without_markup(html.unescape(value))).strip()
    return "" if value.casefold() in _PLACEHOLDERS else value


def _kern_composer(fields: list[tuple[str, str]]) -> tuple[str, str, bool]:
    """The composer or else the attributed one, their dates, and whether they are only attributed.

    The dates are those that follow that line, since the numbers of the two fields often differ.
    """
    people = [index for index, (name, _) in enumerate(fields) if name.startswith(("COM", "COA"))]
    ranked = (
        (fields[index][0][:3] != "COM", bool(re.match(r"...(?!1\b)\d", fields[index][0])), index) for index in people
    )
    # A second composer, COM2, is a rival attribution unless there is no other.
    *_, chosen = min(ranked, key=lambda rank: (rank[1], rank[0], rank[2]), default=(None,))
    if chosen is None:
        return "", "", False
    until = next((index for index in people if index > chosen), len(fields))
    own = fields if len(people) == 1 else fields[chosen:until]
    field, person = fields[chosen]
    return person, next((value for name, value in own if name.startswith("CDT")), person), field.startswith("COA")


def _person(text: str) -> str | None:
    """The first of several spellings or lines, without dates or marks of doubt."""
    name = _TRAILING_DATES.sub("", without_doubt(re.split(r"[;\n]", text[:300])[0])[0])
    name = re.sub(r"(?i)^(?:(?:composed|music) by|by|par|von|composer:)\s+(?=.*\w)", "", name)
    name = " ".join(name.strip(" ?[]").split())
    return nameless(name) or name if re.search(r"[^\W\d_]", name) else None


def _credited(fields: list[tuple[str, str]]) -> tuple[str, ...]:
    """What may be a name among the credits that do not say what they are."""
    lines = (line for field, text in fields if field == "credit" for line in text.splitlines()[:10])
    return tuple(filter(None, (_person(_CATALOGUE_NUMBER.sub("", line)) for line in lines)))


def _key(text: str, file_format: str) -> Key | None:
    """A church mode is neither major nor minor."""
    if file_format == "abc" and (
        named := re.match(r"(?i)([A-G][#b]?)\s*(m|min\w*|aeo\w*|maj\w*|ion\w*)?(?:\s+\w+=.*)?$", text)
    ):
        return typed_key(named[1], "minor" if re.match(r"(?i)m$|min|aeo", named[2] or "") else "major")
    if file_format == "mei" and re.fullmatch(r"[A-G][#b]? (?:major|minor)", text):
        return typed_key(text)
    if file_format == "kern" and re.fullmatch(r"[A-Ga-g][#-]?:", text):
        return typed_key(text[:-1])
    return None
