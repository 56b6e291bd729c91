"""Parses XML as people save it, plain or zipped. Nothing outside the file is ever loaded."""

import codecs
import html.entities
import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import cast

from lxml import etree

from chromadb_music.ingest.bounded_zip import open_member
from chromadb_music.ingest.formats.notation.text import decoded
from chromadb_music.ingest.limits import (
    MAX_FILE_BYTES,
    MAX_SCORE_NOTES,
    MAX_SCORE_SYMBOLS,
    MAX_XML_DEPTH,
    OverLimitError,
    RefusedError,
    check_count,
    check_size,
)

Element = etree._Element  # noqa: SLF001

_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")
_OTHER_ENTITY = re.compile(rb"&(?!amp;|lt;|gt;|quot;|apos;|#)")
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]+)""")
_DOCTYPE = re.compile(r"""<!DOCTYPE(?:[^\[>"']++|"[^"]*+"|'[^']*+')*+(\[.*?\]\s*)?>""", re.DOTALL)
_OWN_ENTITY = re.compile(r"""<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')""")
_REFERENCE = re.compile(r"&(?:([\w.-]{1,40});|#(\d{1,8}|x[0-9a-fA-F]{1,6});)?")
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITY_DEPTH = 4


def parse_xml(data: bytes) -> Element:
    if not _OTHER_ENTITY.search(data):
        with suppress(etree.XMLSyntaxError):
            root = _parse(data)
            if not root.tag.startswith("{"):
                return root
    try:
        return _parse(_mended(data).encode())
    except etree.XMLSyntaxError as error:
        raise RefusedError(f"not well-formed XML: {error.msg}") from None


def _parse(data: bytes) -> Element:
    check_count(data.count(b"<") + data.count(b"/>"), MAX_SCORE_SYMBOLS, "tags in a score")
    check_count(
        data.count(b"<note") - data.count(b"<noteh") + data.count(b"<Note"), MAX_SCORE_NOTES, "notes in a score"
    )
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=True,  # pictures are embedded as long texts
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if error.code == etree.ErrorTypes.ERR_NO_MEMORY:  # type: ignore[attr-defined]
            raise MemoryError from None
        raise
    check_depth(root)
    return root


def check_depth(root: Element) -> None:
    """Readers follow nested elements by recursion."""
    if root.xpath(f"boolean(.{'/*' * MAX_XML_DEPTH})"):
        raise OverLimitError(f"more than the limit of {MAX_XML_DEPTH} levels of nested elements")


def _mended(data: bytes) -> str:
    """The document with no declaration, DTD, entities, default namespace or characters that XML forbids."""
    declared = _DECLARED.search(data[:300])
    encoding = declared[1].decode() if declared and not data.startswith(codecs.BOM_UTF8) else "utf-8"
    try:
        text = decoded(data, encoding if b"<a".decode(encoding) == "<a" else "utf-8")
    except (LookupError, ValueError):
        text = decoded(data)
    text = re.sub(r"\A[^<]*(?:<\?xml[^>]*>)?", "", _FORBIDDEN.sub("", text))
    own = {}
    if (at := text.find("<!DOCTYPE")) >= 0 and (doctype := _DOCTYPE.match(text, at)):
        own = {name: double or single for name, double, single in _OWN_ENTITY.findall(doctype[1] or "")}
        text = text[:at] + text[doctype.end() :]
    return re.sub(r"""\sxmlns=("[^"]{0,200}"|'[^']{0,200}')""", "", _without_entities(text, own), count=1)


def _without_entities(text: str, own: dict[str, str]) -> str:
    """MusicXML's DTD brings in the ISO Latin entities, all of which HTML has too."""
    room = MAX_FILE_BYTES

    def expand(text: str, depth: int) -> str:
        def replacement(reference: re.Match[str]) -> str:
            nonlocal room
            name, number = reference.groups()
            if name in _PREDEFINED:
                return reference[0]
            if number:
                return html.escape(_FORBIDDEN.sub("", html.unescape(reference[0])))
            if name in own and depth < _ENTITY_DEPTH:
                room -= len(own[name]) + 100
                check_size(MAX_FILE_BYTES - room)
                return expand(own[name], depth + 1)
            return html.escape(html.entities.html5.get(f"{name};", reference[0]))

        return _REFERENCE.sub(replacement, text)

    return expand(text, 0)


def unzipped(data: bytes, endings: tuple[str, ...]) -> bytes:
    """The main document of a zipped score; any other bytes as they are."""
    return _from_zip(data, lambda archive: _main_document(archive, endings)) if data.startswith(b"PK") else data


def zipped_file(data: bytes, name: str) -> bytes:
    """Another file of a zipped score. Empty if there is none."""
    return _from_zip(data, lambda archive: name * (name in archive.namelist())) if data.startswith(b"PK") else b""


def _from_zip(data: bytes, choose: Callable[[zipfile.ZipFile], str]) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _member(archive, name) if (name := choose(archive)) else b""
    except (RefusedError, MemoryError):
        raise
    except Exception as error:  # each decompressor has error types of its own
        raise RefusedError(f"a damaged zip file: {error}") from None


def _main_document(archive: zipfile.ZipFile, endings: tuple[str, ...]) -> str:
    names = archive.namelist()
    listed: list[str] = []
    if "META-INF/container.xml" in names:
        with suppress(RefusedError):
            container = parse_xml(_member(archive, "META-INF/container.xml"))
            listed = [root.get("full-path", "") for root in islice(container.iter("{*}rootfile"), 100)]
    for name in [name for name in listed if name in names] + names:
        if name.lower().endswith(endings) and not name.startswith(("META-INF", "__MACOSX", "Excerpts/")):
            return name
    if listed and listed[0] in names:
        return listed[0]
    raise RefusedError("a zip file with no score in it")


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    member = archive.getinfo(name)
    check_size(member.file_size)
    with open_member(archive, member) as stream:
        return stream.read(member.file_size + 1)  # reaching the end checks the CRC


def text_of(element: Element) -> str:
    return "".join(map(str, element.itertext())).strip()


def select(element: Element, xpath: str) -> list[Element]:
    """For paths with positions such as [1], on which `find` takes quadratic time."""
    return cast(list[Element], element.xpath(xpath))
