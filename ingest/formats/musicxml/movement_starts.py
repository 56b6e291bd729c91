"""Finds where movements start. MusicXML has no mark for that, so two signs must agree."""

from chromadb_music.ingest.formats.notation import Element, is_numbered, text_of


def movement_headings(measures: list[tuple[str | None, Element]]) -> dict[int, str]:
    """By the index of the bar. The signs are a final barline, bar numbers that start again and a numbered heading."""
    numbers = [int(text) if text and text.isdecimal() and len(text) < 10 else None for text, _ in measures]
    headings = {}
    last_number = None
    for index, (_, measure) in enumerate(measures):
        # A pickup may have no number, and then the bar after it tells.
        number = next((number for number in numbers[index : index + 2] if number is not None), None)
        restarts = number is not None and last_number is not None and number <= min(last_number, 1)
        is_final, is_repeat = _closing_barline(measures[index - 1][1]) if index else (False, False)
        if restarts or (is_final and not is_repeat) or not index:
            words = [text for mark in measure.iter("words", "rehearsal") if (text := text_of(mark))]
            numbered = next(filter(is_numbered, words), None)
            if not index or restarts + is_final + bool(numbered) >= 2:
                headings[index] = numbered or "".join(words[:1])
        last_number = last_number if numbers[index] is None else numbers[index]
    return headings


def _closing_barline(measure: Element) -> tuple[bool, bool]:
    """Whether it is final, and whether it is a repeat sign, which is drawn the same."""
    for barline in measure.iterchildren("barline"):
        if barline.get("location", "right") == "right":
            is_repeat = barline.find("repeat") is not None
            return is_repeat or barline.findtext("bar-style", "").strip() in ("light-heavy", "heavy"), is_repeat
    return False, False
