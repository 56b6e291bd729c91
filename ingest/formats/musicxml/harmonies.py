"""Reads a <harmony>: a chord symbol, or a numeral as MuseScore exports it."""

from chromadb_music.ingest.formats.labels import NUMERAL, SYMBOL, Mark, symbol_text
from chromadb_music.ingest.formats.notation import Element, text_of

_ROMAN = dict(zip("1234567", ("I", "II", "III", "IV", "V", "VI", "VII"), strict=True))
_SIGNS = {"-2": "bb", "-1": "b", "1": "#", "2": "##"}
_CHANGES = {"add": "add", "subtract": "no"}


def mark_of(harmony: Element) -> Mark:
    kind, step, numeral = harmony.find("kind"), harmony.find("root/root-step"), harmony.find("numeral/numeral-root")
    name, printed = ("", "") if kind is None else (text_of(kind), kind.get("text", ""))
    if numeral is not None:
        degree = numeral.get("text") or _ROMAN.get(text_of(numeral), text_of(numeral))
        return Mark(NUMERAL, _sign(harmony.findtext("numeral/numeral-alter")) + degree + printed)
    if (function := harmony.findtext("function")) is not None:
        return Mark(NUMERAL, function.strip() + printed)
    root, bass = (
        harmony.findtext(f"{part}/{part}-step", "").strip() + _sign(harmony.findtext(f"{part}/{part}-alter"))
        for part in ("root", "bass")
    )
    if name in ("none", "other") and printed:  # then the text is all there is to go by
        is_hidden = step is None or step.get("text") == "" or name == "none"
        return Mark(SYMBOL, printed if is_hidden else root + printed + f"/{bass}" * bool(bass))
    changes = ",".join(map(_change, harmony.iterchildren("degree")))
    return Mark(SYMBOL, symbol_text(root, name or "major", changes, bass))


def _sign(alter: str | None) -> str:
    return _SIGNS.get((alter or "").strip().removesuffix(".0"), "")


def _change(degree: Element) -> str:
    kind, sign = _CHANGES.get(degree.findtext("degree-type", "").strip(), ""), _sign(degree.findtext("degree-alter"))
    return (kind or ("" if sign else "add")) + sign + degree.findtext("degree-value", "").strip()
