"""Recognises a composer's name in its usual spellings, and never by a guess."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from chromadb_music.ingest.files import to_bytes

_PARTICLES = {"da", "de", "del", "des", "di", "van", "von"}
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "æ": "ae", "œ": "oe", "\u02bb": None})
_KEY_WORDS = {"major", "minor", "maj", "min", "sharp", "flat", "dur", "moll"}
_LIFE_DATES = re.compile(r"[\s_,-]*[(\[]?(\d{4})\s*[-–_]\s*\d{4}[)\]]?\s*$")
_LONGEST_NAME = 6

ANONYMOUS, TRADITIONAL = "Anonymous", "Traditional"
# Whatever follows these, such as a manuscript's shelfmark, names no person either.
_ANONYMOUS = re.compile(r"anon(?:[iy]m(?:[aeo]|ous|us|owy)?|yous|iem)?")
_UNKNOWN = re.compile(
    r"(?:composer)?(?:unknown|unbekannt|inconnu|ignoto|sconosciuto|desconocido|nieznany)(?:composer)?"
)
_TRADITIONAL = re.compile(r"trad(?:itional|itionn?el+e?|icional|izionale)?")
_DOUBT = re.compile(
    r"(?i)[(\[]?(?:\b(?:opus dubium|dubium|dub\.|doubtful|spurious|zugeschrieben|zweifelhaft"
    r"|(?:formerly )?(?:attributed|attribu[eé]|attrib|attr)\b\.?(?: (?:to|à)\b)?)|\?+)[)\]]?"
)


@dataclass(frozen=True)
class Composer:
    name: str
    birth: int | None = None
    death: int | None = None
    dates_from: str | None = None
    aliases: tuple[str, ...] = ()
    surname: str = ""
    # Where the bare surname means this person: always, folder (it is also a common word) or never.
    surname_alone: str = "never"
    built_in_name: str | None = None
    # From the further columns of the user's table.
    tags: tuple[tuple[str, str], ...] = ()


def _words(text: str) -> list[str]:
    """Runs of letters and of digits, without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    return re.findall(r"[^\W\d_]+|\d+", "".join(char for char in letters if not unicodedata.combining(char)))


def name_key(text: str) -> str:
    return "".join(_words(text)) or text


def nameless(name: str) -> str | None:
    """Anonymous or Traditional, if that is all that the name says."""
    words = _words(name) or [""]
    if _ANONYMOUS.fullmatch(words[0]) or _UNKNOWN.fullmatch("".join(words)):
        return ANONYMOUS
    return TRADITIONAL if _TRADITIONAL.fullmatch("".join(words)) else None


def without_doubt(name: str) -> tuple[str, bool]:
    """From "attr. Ciconia" or "Ciconia (opus dubium)": the name, and that it was in doubt."""
    bare, marks = _DOUBT.subn("", name)
    bare = " ".join(bare.strip(" ,:").split())
    return (bare, True) if marks and bare else (name, False)


def is_full_name(name: str) -> bool:
    return len(_words(name)) > 1


def is_part_of(short: str, full: str) -> bool:
    """Whether a folder's name, such as "Mouton" or "mouton-j", is the same name as a header's."""
    reordered = " ".join(_words(short)[1:] + _words(short)[:1])
    return (
        name_key(short) == name_key(full)
        or set(_words(short)) <= set(_words(full))
        or abbreviates(short, full)
        or abbreviates(reordered, full)
    )


def in_reading_order(name: str) -> str:
    """From "Mouton, Jean" to "Jean Mouton"."""
    surname, _, given = name.partition(",")
    is_inverted = (
        name.count(",") == 1 and len(_words(surname)) <= 3 and not re.search(r"[/&?]|\b(?:and|Jr|arr)\b", name)
    )
    return f"{given.strip()} {surname.strip()}".strip() if is_inverted else name


def surname_key(name: str) -> str:
    return "".join(_words(in_reading_order(name))[-1:])


def abbreviates(short: str, full: str) -> bool:
    """Whether the given names of one, as in "Fr. Chopin", are the other's or their beginnings. It must have some."""
    (*few, surname), (*all_given, full_surname) = (
        [word for word in _words(in_reading_order(name)) if word not in _PARTICLES] or [""] for name in (short, full)
    )
    return (
        surname == full_surname
        and 0 < len(few) <= len(all_given)
        and len(few) in (1, len(all_given))
        and all(
            whole == part or (whole.startswith(part) and (len(part) == 1 or "." in short))
            for part, whole in zip(few, all_given, strict=False)
        )
    )


def _spellings(name: str, surname: str = "") -> Iterator[str]:
    """Keys for a full name in either order, with the given names whole, shortened or as initials."""
    if "," in name:
        surname, _, given_names = name.partition(",")
        name = f"{given_names} {surname}"
    words = _words(name)
    last = _words(surname) or _words(name.split()[-1])
    if words[-len(last) :] != last:
        return
    given = words[: -len(last)]
    proper = [word for word in given if word not in _PARTICLES]
    particles = [word for word in given if word in _PARTICLES]
    initials = [word[0] for word in proper]
    forms = [given, proper, proper[:1], initials, initials[:1], proper[:1] + initials[1:]]
    for form in forms if proper else []:
        for parts in (
            form + last,
            last + form,
            form + particles + last,
            last + form + particles,
            particles + last + form,
        ):
            yield "".join(parts)
    if particles:
        yield "".join(particles + last)


class Directory:
    """The composers that are known by name: the built-in ones, overruled by the user's."""

    def __init__(self, built_in: Iterable[Composer], given: Iterable[Composer] = ()) -> None:
        self._by_key: dict[str, Composer] = {}
        self._folder_only: set[str] = set()
        self._by_surname: dict[str, list[Composer]] | None = None
        self._add([replace(composer, built_in_name=composer.name) for composer in built_in])
        for composer in given:
            self._overrule(composer)

    def _add(self, composers: list[Composer]) -> None:
        claims: dict[str, set[Composer]] = defaultdict(set)
        for composer in composers:
            for name, surname in [
                (composer.name, composer.surname),
                *((alias, "") for alias in composer.aliases),
            ]:
                for key in _spellings(name, surname):
                    claims[key].add(composer)
        # A spelling that fits two people, such as "J. Bach", names neither.
        self._by_key = {key: owners.pop() for key, owners in claims.items() if len(owners) == 1}
        for composer in composers:
            self._by_key |= {name_key(name): composer for name in (composer.name, *composer.aliases)}
            if composer.surname_alone != "never":
                self._by_key[name_key(composer.surname)] = composer
            if composer.surname_alone == "folder":
                self._folder_only.add(name_key(composer.surname))

    def _overrule(self, given: Composer) -> None:
        """A row under a known name replaces that person's name and dates; its aliases win over any other."""
        known = self._by_key.get(name_key(given.name))
        composer = given
        if known and not _is_another_person(known, given):
            composer = replace(
                known,
                name=given.name,
                birth=given.birth or known.birth,
                death=given.death or known.death,
                dates_from=given.dates_from or known.dates_from,
                aliases=(known.name, *known.aliases, *given.aliases),
                tags=(*(tag for tag in known.tags if tag[0] not in dict(given.tags)), *given.tags),
            )
            self._by_key = {key: composer if owner is known else owner for key, owner in self._by_key.items()}
        for key in _spellings(composer.name):
            self._by_key.setdefault(key, composer)
        for key in map(name_key, (composer.name, *given.aliases)):
            self._by_key[key] = composer
            self._folder_only.discard(key)

    def find(self, name: str) -> Composer | None:
        """The composer whom a whole name means."""
        name = _readable(name)
        if composer := self._by_key.get(name_key(name)):
            return composer
        if dates := _LIFE_DATES.search(name):  # "Bach (1685-1750)"
            composer = self._by_key.get(name_key(name[: dates.start()]))
            return composer if composer and composer.birth == int(dates[1]) else None
        return None

    def find_credited(self, lines: Iterable[str]) -> str | None:
        """Of the lines printed on a score, the one that is a known composer's name, unless there are several."""
        found: dict[bool, dict[str, str]] = {True: {}, False: {}}
        for line in lines:
            if (composer := self.find_stated(line, None, None)) and name_key(line) not in self._folder_only:
                found[is_full_name(line)].setdefault(composer.name, line)
        # A bare surname may be a title, as in Schumann's "Chopin".
        named = found[True] or found[False]
        return next(iter(named.values())) if len(named) == 1 else None

    def find_stated(self, name: str, birth: int | None, death: int | None) -> Composer | None:
        """The composer whom a header means. Its given names may be cut short, or be others if its dates agree."""
        if known := self.find(name):
            return None if _is_another_person(known, Composer(name, birth)) else known
        if self._by_surname is None:
            self._by_surname = defaultdict(list)
            for composer in dict.fromkeys(self._by_key.values()):
                self._by_surname[surname_key(composer.name)].append(composer)
        fits = [
            composer
            for composer in self._by_surname.get(surname_key(name), [])
            if (birth and (birth, death) == (composer.birth, composer.death))
            or any(abbreviates(name, full) for full in (composer.name, *composer.aliases))
        ]
        return fits[0] if len(fits) == 1 else None

    def find_at_start(self, title: str) -> Composer | None:
        """The composer whom the longest run of whole words at the start of a file name means."""
        words = _words(_readable(title))
        found = None
        for count in range(1, min(len(words), _LONGEST_NAME) + 1):
            key = "".join(words[:count])
            composer = None if key in self._folder_only else self._by_key.get(key)
            if composer and found and composer != found and count == 2 and len(words[1]) == 1:
                # The letter is a key in "schumann-c-major", but in "schumann-c-romance" it may be Clara.
                found = found if words[2:3] and words[2] in _KEY_WORDS else None
            elif composer:
                found = composer
        return found

    def composer(self, name: str) -> Composer:
        """The known composer, or else one of just that name with no dates."""
        return (
            self.find(name)
            or self.find(nameless(name) or name)
            or Composer(nameless(name) or unicodedata.normalize("NFC", name.strip() or name))
        )


def _is_another_person(known: Composer, given: Composer) -> bool:
    """Whether a row such as "Weber, 1900, 1980" shares only a surname with the person already known."""
    if name_key(known.surname) != name_key(given.name) or not (known.birth and given.birth):
        return False
    return abs(known.birth - given.birth) > 15


def _readable(name: str) -> str:
    """A name that was not UTF-8 is most likely Latin-1; that reading counts only if it gives a known name."""
    return to_bytes(name).decode("latin-1") if "\\x" in name else name
