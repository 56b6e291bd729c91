"""What an MEI header says, under the names that MusicXML's fields have."""

import re
from collections.abc import Iterator

from chromadb_music.ingest.formats.notation import Element, select, text_of

_WORK = "(meiHead/workList | meiHead/workDesc)/work[1]"
_TITLES = "meiHead/fileDesc/titleStmt"
_CREDITS = f"({_TITLES} | {_WORK} | {_WORK}/titleStmt | meiHead/fileDesc/sourceDesc//titleStmt)"
_NAMES = ("persName", "name")
_COMPOSED = re.compile(r"(?i)\W*(?:compos(?:er|ed|it\w*|é)|komponi\w*|music by|musi(?:k|que|ca)\b|cmp)")
_SIGNS = {"s": "#", "f": "b"}


def headers_of(root: Element) -> Iterator[tuple[str, str]]:
    for person in [person for person in _composers(root) if _words(person)][:1]:
        name = next(person.iter("persName", "name"), person)
        life = [name.get(attribute, "")[:4] for attribute in ("startdate", "enddate")]
        yield "composer", _words(name) + (f" ({'-'.join(life)})" if all(life) else "")
    titles = [*select(root, f"{_TITLES}/title"), *select(root, f"{_WORK}/title | {_WORK}/titleStmt/title")]
    for title in [title for title in titles if text_of(title)][:1]:
        main = next(iter(select(title, "titlePart[@type='main']")), None)
        yield "work-title", " ".join((title.text or "").split()) or _words(title if main is None else main)
    for date in select(root, f"({_WORK}/creation | {_WORK}/history/creation)//date")[:1]:
        bounds = [date.get(name, "")[:4] for name in ("isodate", "startdate", "notbefore", "enddate", "notafter")]
        yield "composed", "-".join(dict.fromkeys(filter(None, bounds))) or _words(date)
    for key in select(root, f"{_WORK}/key[@pname and @mode]")[:1]:
        yield "key", f"{key.get('pname', '').upper()}{_SIGNS.get(key.get('accid', ''), '')} {key.get('mode')}"


def _composers(root: Element) -> Iterator[Element]:
    """The surest first. A role is a word of @role, a MARC code, or the <resp> before a name."""
    credits = select(root, _CREDITS)
    for credit in credits:
        yield from credit.iterchildren("composer")
        for statement in (credit, *credit.iterchildren("respStmt")):
            is_composing = False
            for child in statement:
                if child.tag == "resp":
                    is_composing = bool(_COMPOSED.match(text_of(child))) or _has_role(child, "cmp", "composer")
                elif _has_role(child, "cmp", "composer") or (is_composing and child.tag in _NAMES):
                    yield child
    for credit in credits[:2]:
        yield from (one for one in credit.iter("*") if _has_role(one, "cmp", "composer", "creator", "cre"))


def _has_role(element: Element, *roles: str) -> bool:
    words = f"{element.get('role', '')} {element.get('codedval', '')}".lower()
    return not set(roles).isdisjoint(re.findall(r"\w+", words))


def _words(element: Element) -> str:
    return " ".join(" ".join(map(str, element.itertext())).split())
