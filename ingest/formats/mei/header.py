"""What an MEI header says, under the names that MusicXML's fields have."""

from collections.abc import Iterator

from chromadb_music.ingest.formats.notation import Element, select, text_of

_WORK = "(meiHead/workList | meiHead/workDesc)/work[1]"
_TITLES = "meiHead/fileDesc/titleStmt"
_ROLES = "[@role='composer' or @role='creator' or @role='cmp']"
_COMPOSERS = (f"{_TITLES}/composer", f"{_TITLES}//*{_ROLES}", f"{_WORK}/composer", f"{_WORK}/titleStmt//*{_ROLES}")
_SIGNS = {"s": "#", "f": "b"}


def headers_of(root: Element) -> Iterator[tuple[str, str]]:
    for person in [found for path in _COMPOSERS for found in select(root, path)][:1]:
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


def _words(element: Element) -> str:
    return " ".join(" ".join(map(str, element.itertext())).split())
