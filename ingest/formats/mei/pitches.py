"""The pitch of an MEI note, by the accidentals that are in force on the staff where it is printed."""

from collections.abc import Mapping

from chromadb_music.ingest.formats.mei.definitions import ALTERATIONS
from chromadb_music.ingest.formats.notation import SEMITONES_ABOVE_C, TIE_START, TIE_STOP, Element, spelling


class Accidentals:
    """By step and octave: those of this bar so far, and those of the notes that are tied onwards."""

    def __init__(self) -> None:
        self._of_bar: dict[tuple[str, str], int] = {}
        self._tied: dict[tuple[str, str], int] = {}
        self._tied_before: dict[tuple[str, str], int] = {}

    def start_bar(self) -> None:
        self._tied_before, self._tied = self._tied, {}
        self.cancel()

    def cancel(self) -> None:
        self._of_bar = {}

    def pitch(self, note: Element, step: str, octave: str, ties: int, signature: Mapping[str, int]) -> tuple[int, int]:
        """With its place on the line of fifths, before any transposition. Raises ValueError or KeyError."""
        written, sounding, is_editorial = note.get("accid"), note.get("accid.ges"), False
        for sign in note.iterchildren("accid") if len(note) else ():
            written, sounding = sign.get("accid") or written, sign.get("accid.ges") or sounding
            is_editorial = sign.get("func") == "edit" or sign.get("place") in ("above", "below")
        played_step, place = note.get("pname.ges") or step, (step, octave)
        tied = self._tied.get(place, self._tied_before.get(place)) if ties & TIE_STOP else None
        if played_step != step:  # scordatura: the written line's signs say nothing of the note that sounds
            alteration = ALTERATIONS[sounding or "n"]
        elif sign_name := sounding or written:
            alteration = ALTERATIONS[sign_name]
        else:
            alteration = self._of_bar.get(place, signature.get(step, 0)) if tied is None else tied
        if written and not is_editorial:
            self._of_bar[place] = alteration if played_step == step else ALTERATIONS[written]
        if ties & TIE_START:
            self._tied[place] = alteration
        natural = 12 * (int(note.get("oct.ges") or octave) + 1) + SEMITONES_ABOVE_C[played_step]
        return natural + alteration, spelling(played_step, alteration)
