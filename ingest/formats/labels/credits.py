"""Who made an analysis, from what its header says."""

import re

from chromadb_music.ingest.formats.labels.analysis import Analysis

_LONGEST_NAME, _LONGEST_CREDIT = 200, 1000
# A program that only converted a person's analysis did not make it.
_CONVERSION = re.compile(
    r"(?i)\(?\b(?:this \w+ (?:is|was) )?(?:automat\w+[ -])?(?:convert|conversion|translat)[^).;]*\)?"
)
_PROGRAM = re.compile(r"(?i)automatic|augmentednet")
_NO_NAMES = (
    r"(?:\b[Ss]ee )?(?:https?://|www\.)\S+|<?\S+@\S+\.\w+>?",
    r"(?i)(?:orcid:? ?)?\b\d{4}-\d{4}-\d{4}-\d{3}[\dX]\b",
    r"(?i)\b(?:licen[cs]e[ds]?\b|CC[- ](?:BY|0)|CC0|©|copyright\b).*",
    _CONVERSION,
    r"(?i) via .*| and (?:his|her|their) computer|, (?:manually|through|and in|in collaboration)\b.*",
    # The version of the DCML's standard, which follows each annotator.
    r"\( ?v?\d+(?:\.\d+)+\.? ?\)?| ?\d+(?:\.\d+)+\)|\([\s,;:]*\)",
    r"(?i)\bunknown\b(?=\s*(?:,|$))",
)


def credited(credit: str, otherwise: str, file_name: str = "") -> Analysis:
    """An empty analysis, under the names in the credit, or else under `otherwise`."""
    names = credit = " ".join(credit[:_LONGEST_CREDIT].split())
    for pattern in _NO_NAMES:
        names = re.sub(pattern, "", names)
    people = (
        re.sub(r"(?<=\w{3})\.$", "", re.sub(r"(?:\s+\.|[\s:(-])+$", "", " ".join(name.split())).lstrip(". "))
        for name in re.split(r"[,;]| (?:and|&) (?=[A-Z])", names)
    )
    return Analysis(
        ", ".join(dict.fromkeys(filter(None, people)))[:_LONGEST_NAME] or otherwise,
        is_automatic=bool(_PROGRAM.search(_CONVERSION.sub("", f"{credit}; {file_name}"))),
        credit=credit,
    )
