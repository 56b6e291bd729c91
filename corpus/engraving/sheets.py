"""Engraves excerpts, and writes one as SVG or several as a page to print."""

import re
import textwrap
import warnings
from html import escape
from importlib.util import find_spec
from pathlib import Path

from chromadb_music.corpus.choosing import in_bars
from chromadb_music.corpus.database import Snapshot
from chromadb_music.corpus.engraving.excerpts import Excerpt, around, pieces_of
from chromadb_music.corpus.exporting import protect, replacing
from chromadb_music.corpus.outcomes import CorpusError, Progress, UsageError
from chromadb_music.corpus.searches import Pattern, find_progression
from chromadb_music.harmony import key_of

_NOT_THE_EDITION = "Drawn from the stored notes: this is not the edition."
_USUAL_BARS, _MOST_BARS, _MOST_HITS, _MOST_BARS_OF_A_HIT = 8, 100, 20, 12
_MEI = "{http://www.music-encoding.org/ns/mei}"
_LAYOUT = {
    **{
        "pageWidth": 2100,
        "pageHeight": 60000,
        "adjustPageHeight": True,
        "scale": 40,
        "pageMarginTop": 20,
        "topMarginHarm": 2.5,
    },
    **{"header": "none", "footer": "none", "breaks": "auto", "xmlIdSeed": 1, "smuflTextFont": "none"},
}
_STYLE = (
    "body{font:11pt/1.35 Georgia,serif;max-width:53rem;margin:2rem auto;padding:0 1rem;color:#111;background:#fff}"
    "section{break-inside:avoid;margin-top:1.4rem}h1{font-size:1.4rem}h2{font-size:1rem;margin:0}"
    "p{margin:.1rem 0;color:#444}section>svg{width:100%;height:auto}"
)


def engrave_bars(snapshot: Snapshot, piece_id: int, bars: str | None, file: Path) -> None:
    _check(snapshot, file, ".svg")
    piece = pieces_of(snapshot, [piece_id])[piece_id]
    if not (piece.notes and piece.bars):
        raise CorpusError(f"{piece.facts['title']} has no pitched notes to engrave.")
    sounding = [bar for bar in piece.bars if bar["end_tick"] > piece.notes[0]["start_tick"]]
    excerpt = Excerpt(piece, in_bars(piece.bars, bars) if bars else sounding[:_USUAL_BARS])
    if len(excerpt.bars) > _MOST_BARS or not excerpt.notes:
        raise CorpusError(f"Choose bars that have notes, and at most {_MOST_BARS} of them.")
    music, width, height = _engraved(excerpt)
    heading = f"{textwrap.shorten(excerpt.title, 85, placeholder='…')}, {_bars_of(excerpt)}"
    notes = [*textwrap.wrap(excerpt.sources, 130), _NOT_THE_EDITION]
    lines = [(26, 16, heading), *((height + 50 + 15 * place, 12, line) for place, line in enumerate(notes))]
    texts = (
        f'<text x="20" y="{y}" font-family="serif" font-size="{size}">{_as_text(line)}</text>'
        for y, size, line in lines
    )
    size = f'width="{width}" height="{lines[-1][0] + 15}"'
    _write(
        file,
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}><rect {size} fill="white"/>{"".join(texts)}'
        f'<g transform="translate(0 36)">{music}</g></svg>',
    )


def engrave_hits(snapshot: Snapshot, pattern: Pattern, file: Path, progress: Progress) -> None:
    _check(snapshot, file, ".html")
    found = find_progression(snapshot, pattern, progress, extents=True).to_arrow()
    hits = found.slice(0, _MOST_HITS).to_pylist()
    pieces, sections = pieces_of(snapshot, {hit["piece_id"] for hit in hits}), []
    for done, hit in enumerate(hits):
        progress("Engraving", done, len(hits))
        excerpt = around(pieces[hit["piece_id"]], hit["first_place"], hit["last_place"])
        excerpt.bars = excerpt.bars[:_MOST_BARS_OF_A_HIT]
        place = f"Bar {hit['bar']}, beat {hit['beat'] or 1:.3g}, in {hit['key_name']}: {hit['numerals']}."
        if pattern.cadences:
            place += f" The cadence is labelled ({hit['analyst']})." if hit["analyst"] else " The cadence is estimated."
        sections.append(
            f"<section><h2>{_as_text(excerpt.title)}</h2><p>{_as_text(place)} {_as_text(excerpt.sources)}</p>"
            f"{_engraved(excerpt)[0] if excerpt.notes else ''}</section>"
        )
    title = _as_text(f"Places with {pattern}")
    count = f"The {len(hits)} surest of {len(found):,}" if len(found) > len(hits) else f"{len(hits)} found"
    _write(
        file,
        f'<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>"
        f"<p>{count}, with their chords in colour and bold. {_NOT_THE_EDITION}</p>{''.join(sections)}</html>",
    )


def _check(snapshot: Snapshot, file: Path, extension: str) -> None:
    if file.suffix.lower() != extension:
        raise UsageError(f"This engraving is written as a {extension} file, not as {file}.")
    if not (find_spec("music21") and find_spec("verovio")):
        raise CorpusError("Engraving needs music21 and verovio: pip install 'chromadb-music[engrave]'")
    snapshot.require_current()
    protect(snapshot.database, file)


def _write(file: Path, text: str) -> None:
    with replacing(file) as draft:
        draft.write_text(text, encoding="utf-8")


def _as_text(words: str) -> str:
    return escape(re.sub(r"[\x00-\x1f]", " ", words))


def _bars_of(excerpt: Excerpt) -> str:
    first, last = excerpt.bars[0]["bar"], excerpt.bars[-1]["bar"]
    return f"bar {first}" if first == last else f"bars {first}–{last}"


def _engraved(excerpt: Excerpt) -> tuple[str, int, int]:
    """The SVG, with its width and height."""
    import verovio
    from music21.exceptions21 import Music21Exception

    from chromadb_music.corpus.engraving.bars import musicxml_of

    try:
        with warnings.catch_warnings(action="ignore"):
            musicxml = musicxml_of(excerpt)
    except Music21Exception as error:
        raise CorpusError(
            f"{excerpt.title}, {_bars_of(excerpt)}: music21 cannot write these rhythms: {error}"
        ) from None
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions(_LAYOUT)
    toolkit.loadData(musicxml)
    toolkit.loadData(_with_numerals(toolkit.getMEI(), excerpt))
    svg = toolkit.renderToSVG(1)
    size = re.search(r'<svg width="(\d+)px" height="(\d+)px"', svg)
    if not size or toolkit.getPageCount() > 1:
        raise CorpusError(f"{excerpt.title}, {_bars_of(excerpt)}: too much for one page. Choose fewer bars.")
    return f'{size[0]} viewBox="0 0 {size[1]} {size[2]}"{svg[size.end() :]}', int(size[1]), int(size[2])


def _with_numerals(mei: str, excerpt: Excerpt) -> str:
    """As MEI's <harm>, which verovio spaces and lines up. Each follows its key where that changes."""
    from lxml import etree

    from chromadb_music.corpus.engraving.bars import MARK

    root, key_name, chords = etree.fromstring(mei.encode()), None, excerpt.chords
    for label in list(root.iter(f"{_MEI}label", f"{_MEI}labelAbbr")):
        label.clear()
    for measure, bar in zip(root.iter(f"{_MEI}measure"), excerpt.bars, strict=False):
        measure.attrib.pop("right", "")
        staff = measure.findall(f"{_MEI}staff")[-1].get("n", "1")
        for chord in (one for one in chords if bar["start_tick"] <= one["tick"] < bar["end_tick"]):
            beat = 1 + (chord["tick"] - bar["start_tick"]) * bar["denominator"] / (4 * excerpt.piece.facts["ppq"])
            harm = etree.SubElement(measure, f"{_MEI}harm", staff=staff, place="below", tstamp=f"{beat:.4f}")
            style = {"color": MARK, "fontweight": "bold"} if chord["tick"] in excerpt.marked else {}
            text = etree.SubElement(harm, f"{_MEI}rend", style)
            text.text = f"{key_of(chord['key_name']).letter}: " * (chord["key_name"] != key_name) + chord["numeral"]
            key_name = chord["key_name"]
    return etree.tostring(root, encoding="unicode")
