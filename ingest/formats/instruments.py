"""One plain vocabulary for instruments, from what a file states: a name, a sound's id or a General MIDI program."""

import re
import unicodedata
from functools import lru_cache

# The first that fits wins, so "bass clarinet" is no voice. The odd abbreviations are Humdrum's.
_NAMES = {
    "english horn": "english horn|cor anglais|corno inglese|englisch ?horn|cangl",
    "clarinet": r"[ck]larinet\w*|basset horn|b?clar[st]?|cl",
    "saxophone": r"sax\w*",
    "recorder": r"recorders?|blockflote\w*|flute a bec|flauto dolce|blokf",
    "flute": "flutes?|floten?|flaut[oi]|piccolo$|picco|flt|fl",
    "oboe": "obo[ei]s?|hautbois|hoboen?|ob",
    "bassoon": r"(?:contra)?bassoons?|(?:[ck]ontra)?fagot\w*|bassons?",
    "trumpet": "trumpets?|trompet(?:te|e|en)|tromb[ae]|tromp|cornets?|clarin[oi]",
    "trombone": "trombon[ei]s?|posaunen?|trom[abt]",
    "tuba": "tubas?|euphonium",
    "horn": "horns?|horner|corn[oi]|cors?",
    "timpani": "timpani|timpa|timbales|pauken?",
    "harpsichord": "harpsichord|(?:clavi)?cembalo|cemba|clavecin|virginal|spinet|clavichord",
    "organ": "organo?|orgel|orgue|harmonium",
    "piano": "piano|pianoforte|fortepiano|[ck]lavier|pno",
    "celesta": "celesta",
    "accordion": "accordion|akkordeon|bandoneon",
    "bass guitar": "bass guitar|electric bass|pluck bass",
    "guitar": "guitare?s?|gitarre|guitarra|chitarra|guitr",
    "mandolin": "mandolin[eo]?",
    "banjo": "banjo",
    "ukulele": "ukulele",
    "lute": "lute|laute|luth|liuto|theorbo|vihuela",
    "harp": "harpe?|harfe|arpa",
    "double bass": r"double ?bass|[ck]ontr[ae]b?bass\w*|string bass|violone|cbass",
    "cello": r"(?:violon)?cell[oie]?s?|vc|vlc",
    "viol": "viols?|gamba|gambe",
    "violin": "violin(?:[oies]|en)?|violons?|violn|geige|fiddle|vln|vl",
    "viola": "violas?|viole|bratschen?|vla",
    "strings": "strings|streicher|archi",
    "mallet percussion": "xylophone|marimba|vibraphone|glockenspiel|pitched percussion",
    "percussion": "drums?|drumset|percussion|schlagzeug|cymbals?",
    "voice": (
        r"voices?|vocals?|vox|vo(?:ce|ix|z)|(?:sing)?stimme|gesang|chant|canto|cantus|superius|discantus|choir|chorus"
        r"|chor|coro|choeur|sopran\w*|soprn|mezzo\w*|alto?|altus|contralto|(?:contra)?tenore?|baritone?|barit|bassus"
    ),
}
_PATTERNS = {instrument: re.compile(rf"\b(?:{names})\b") for instrument, names in _NAMES.items()}

# The instrument of each General MIDI program from this one on, counted from 0.
_PROGRAM_RANGES = {
    **{0: "piano", 6: "harpsichord", 8: "celesta", 9: "mallet percussion", 15: "dulcimer", 16: "organ"},
    **{21: "accordion", 22: "harmonica", 23: "accordion", 24: "guitar", 32: "double bass", 33: "bass guitar"},
    **{38: "synthesizer", 40: "violin", 41: "viola", 42: "cello", 43: "double bass", 44: "strings", 46: "harp"},
    **{47: "timpani", 48: "strings", 52: "voice", 55: None, 56: "trumpet", 57: "trombone", 58: "tuba", 59: "trumpet"},
    **{60: "horn", 61: "brass", 64: "saxophone", 68: "oboe", 69: "english horn", 70: "bassoon", 71: "clarinet"},
    **{72: "flute", 74: "recorder", 75: "flute", 80: "synthesizer", 104: "sitar", 105: "banjo", 106: "shamisen"},
    **{107: "koto", 108: "kalimba", 109: "bagpipe", 110: "violin", 111: "oboe", 112: "percussion", 120: None},
}
PROGRAMS = [_PROGRAM_RANGES[max(first for first in _PROGRAM_RANGES if first <= number)] for number in range(128)]

FRETTED = frozenset(["guitar", "bass guitar", "mandolin", "banjo", "ukulele", "lute"])
_STRINGED = FRETTED | {
    "violin",
    "viola",
    "cello",
    "double bass",
    "viol",
    "strings",
    "harp",
    "sitar",
    "koto",
    "shamisen",
}


def instrument_of(*names: str | None, program: int | None = None) -> str | None:
    """Names come first, since many programs give every part the piano's sound."""
    named = next(filter(None, (_named(name[:200]) for name in names if name)), None)
    return named or (PROGRAMS[program] if program is not None and 0 <= program < 128 else None)


@lru_cache(maxsize=2000)
def _named(name: str) -> str | None:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("œ", "oe")).encode("ascii", "ignore").decode()
    words = " ".join(re.findall("[a-z]+", letters))
    return next((instrument for instrument, pattern in _PATTERNS.items() if pattern.search(words)), None)


def may_play_harmonics(instrument: str | None) -> bool:
    """Elsewhere a diamond head is only a shape, as in hymnals."""
    return instrument is None or instrument in _STRINGED
