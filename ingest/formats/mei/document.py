"""Parses an MEI file into one plain text: no namespaces, copies written out, and one reading of each variant."""

from copy import deepcopy

from lxml import etree

from chromadb_music.ingest.formats.mei.unfollowed import NO_PITCH_OR_TIME
from chromadb_music.ingest.formats.notation import Element, check_depth, decoded, parse_xml, select, wide_encoding
from chromadb_music.ingest.limits import MAX_SCORE_NOTES, OverLimitError, check_count

# Files repeat their ids, which a parser refuses under the name xml:id.
ID = "xml_id"
# On an element that was written out from its sameas: the id of the other, whose ties it shares.
TWIN = "chromadb_twin"

_NAMESPACE = "http://www.music-encoding.org/ns/mei"
# Of the children of these, the first that is listed here sounds, or else the first of all.
_PREFERRED = {"app": ("lem",), "choice": ("corr", "reg", "expan"), "subst": ("add",)}
_WRAPPERS = (
    *_PREFERRED,
    *("lem", "rdg", "rdgGrp", "corr", "reg", "expan", "sic", "orig", "abbr", "add", "supplied", "unclear", "damage"),
    *("restore", "beam", "bTrem", "clefGrp", "ligature"),
)
_DEEPEST_COPY = 20
# On these, sameas says that two voices share one printed sign. Each of them plays it.
_SHARED = ("staff", "layer", "beam", "tuplet", "bTrem", "fTrem", "graceGrp", "chord", "note", "rest", "space", "accid")


def parse_mei(data: bytes) -> Element:
    data = decoded(data).encode() if wide_encoding(data) else data
    root = parse_xml(data.replace(f'xmlns="{_NAMESPACE}"'.encode(), b"").replace(b"xml:id", ID.encode()))
    if root.tag.startswith("{"):  # the names have a prefix
        for element in root.iter(f"{{{_NAMESPACE}}}*"):
            element.tag = etree.QName(element).localname
    if b"copyof" in data or b"sameas" in data:
        _Copier(root).write_out(root, 0)
        check_depth(root)
    if root.get("meiversion", "").startswith(("2", "3")):
        _modernise(root)
    if b"accid.ges" in data:
        # Converters that spell out what sounds omit the signature of a key with no sharps or flats.
        for key_change in select(root, "//scoreDef[@key.mode and not(@keysig or @key.sig or keySig)]"):
            key_change.set("keysig", "0")
    for variant in list(root.iter(*_PREFERRED)):
        if len(variant):
            variant[:] = [next(variant.iterchildren(*_PREFERRED[variant.tag]), variant[0])]
    for group in root.iter("rdgGrp"):
        del group[1:]
    for restored in select(root, "//restore/del") if b"restore" in data else ():
        restored.tag = "add"
    etree.strip_elements(root, "del", with_tail=False)
    for music in root.iter("music"):
        etree.strip_elements(music, *NO_PITCH_OR_TIME, with_tail=False)
    etree.strip_tags(root, *_WRAPPERS)
    return root


def _modernise(root: Element) -> None:
    """Before MEI 4, channels count from 1, and a bare number in dur.ges counts ticks."""
    for instrument in select(root, "//instrDef[@midi.channel]"):
        instrument.set("midi.channel", f"{instrument.get('midi.channel')}o")
    for event in select(root, "//*[@dur.ges]") if select(root, "//*[@ppq][1]") else ():
        if (ticks := event.get("dur.ges", "")).isdecimal():
            event.set("dur.ges", f"{ticks}p")


def target_of(reference: str | None) -> str:
    return (reference or "").strip().rpartition("#")[2]


class _Copier:
    def __init__(self, root: Element) -> None:
        self._originals = {element.get(ID): element for element in select(root, f"//*[@{ID}]")}
        self._room = MAX_SCORE_NOTES
        # Searching an original again for each of its copies would take quadratic time.
        self._searched: set[str] = set()

    def write_out(self, within: Element, depth: int) -> None:
        """An element whose original is missing keeps its `copyof` or `sameas`."""
        for element in select(within, "descendant-or-self::*[@copyof or @sameas]"):
            link = "copyof" if "copyof" in element.attrib else "sameas"
            name = target_of(element.get(link))
            original = self._originals.get(name)
            # One that an earlier copy refers to has been written out already.
            if original is None or link not in element.attrib:
                continue
            if link == "sameas" and not (element.tag == original.tag and element.tag in _SHARED):
                continue
            del element.attrib[link]
            if name not in self._searched:
                check_count(depth, _DEEPEST_COPY, "copies of later copies")
                self._searched.add(name)
                self.write_out(original, depth + 1)
            for attribute, value in original.items():
                if attribute not in (ID, "copyof", "sameas") and element.get(attribute) is None:
                    element.set(attribute, value)
            if link == "sameas":
                element.set(TWIN, name)
            if not len(element):
                self._room -= sum(1 for _ in original.iter())
                if self._room < 0:
                    raise OverLimitError(f"copies of more than the limit of {MAX_SCORE_NOTES:,} elements")
                element.extend([deepcopy(child) for child in original])
