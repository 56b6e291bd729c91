"""Years as catalogues and headers write them."""

import re
from contextlib import suppress

_UNDATED = re.compile(
    r"|[-–—?.]+|n\.? ?[da]\.?|#?n/a|nan|null|none|unknown|undated|\\n|s\.[da]\.|o\. ?j\.|present|living|alive"
)
_ROUGHLY = re.compile(r"^[\[(]?(?:~|ca?\.?|circa|about|around|um|vers)?\s*|\s*\(?\?*[\])]?$")
# A spreadsheet may add decimals or group the thousands; a full date has one four-digit part.
_SINGLE = (
    r"\+?(\d{3,4})(?:[.,]0{1,2})?",
    r"([12][ ,.'\u2019]\d{3})(?:[.,]0{1,2})?",
    r"(\d{4})[-/.]\d\d?[-/.]\d\d?(?:[ t][\d:]+)?",
    r"\d\d?[-./]\d\d?[-./](\d{4})",
)
_SPAN = re.compile(r"(\d{3,4})\??\s*(?:[-–—/]|to|or)\s*(?:ca?\.?\s*)?(\d{1,4})")
_LONGEST_SPAN = 100


def typed_year(text: str) -> int | None:
    """A span gives its middle, rounded down, and so does a decade. Raises ValueError if it is no year."""
    text = text.casefold().strip()
    if _UNDATED.fullmatch(text):
        return None
    if re.fullmatch(r"\d\.\d{3,}e\+?0?3", text):  # with fewer digits it has been rounded
        text = f"{float(text):g}"
    text = _ROUGHLY.sub("", text)
    year = 0
    if single := next(filter(None, (re.fullmatch(pattern, text) for pattern in _SINGLE)), None):
        year = int(re.sub(r"\D", "", single[1]))
    elif decade := re.fullmatch(r"(\d\d\d0)['\u2019]?(?:s|er)", text):
        year = int(decade[1]) + 4
    elif span := _SPAN.fullmatch(text):
        first, last = int(span[1]), int(span[1][: max(len(span[1]) - len(span[2]), 0)] + span[2])
        if last < first and len(span[2]) == 2:  # 1799-01 runs into a new century, but 1720-03 is March
            last = last + 100 if last + 100 - first <= 12 else first if 1 <= int(span[2]) <= 12 else last
        year = (first + last) // 2 if 0 <= last - first <= _LONGEST_SPAN else 0
    if not 100 <= year <= 2200:
        raise ValueError(text)
    return year


def years_in(text: str) -> list[int]:
    """The years in a header's date, such as Humdrum's ~1450-1521/08/27."""
    return [year for year in map(int, re.findall(r"(?<!\d)\d{4}(?!\d)", text)) if 800 <= year <= 2200]


def stated_year(text: str) -> int | None:
    with suppress(ValueError):
        return typed_year(text)
    years = years_in(text)
    return (min(years) + max(years)) // 2 if years and max(years) - min(years) <= _LONGEST_SPAN else None
