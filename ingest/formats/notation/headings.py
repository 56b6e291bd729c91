"""What a heading says about the section under it."""

import re

_NUMBERED = re.compile(
    r"\W*(?:(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3})(?:\s*[.):]|\s*$|\s+[A-Z-])|(?i:(?:no|nr)\.?\s*\d"
    r"|\w+\.? (?:movement|satz|mouvement)\b|(?:movement|mvt\.?) [\dIVX]))"
)
_CONTINUATION = re.compile(
    r"(?i)\W*(?:trio|var|variation|variatio|variazione|double|alternativo|minore|maggiore|coda"
    r"|m[ei]nuett?o? (?:ii|2|d\.? ?c|da capo)|scherzo (?:d\.? ?c|da capo))(?![a-z])"
    r"|\W*\d+\w{0,3}\.? (?:variation|trio)\b"
)


def is_numbered(heading: str) -> bool:
    """Such as "II. Andante", "No. 2" or "3rd movement"."""
    return bool(_NUMBERED.match(heading))


def continues_movement(heading: str) -> bool:
    """A trio or a variation belongs to the movement before, whatever break precedes it."""
    return bool(_CONTINUATION.match(heading))
