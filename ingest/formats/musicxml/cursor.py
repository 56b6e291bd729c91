"""The place in a bar. Files round tuplets to whole divisions, so the exact time is kept beside the file's own."""

import math
import re
from fractions import Fraction

from chromadb_music.ingest.formats.notation import QUARTER, WHOLE, Time, scaled


class Cursor:
    __slots__ = ("_exact", "_lengths", "division", "drift", "furthest", "now")

    def __init__(self) -> None:
        self.division: Time = QUARTER
        self._lengths: dict[str, Time] = {}
        self.now: Time = 0
        self.furthest: Time = 0
        # How far the file's own count is ahead of the exact time.
        self.drift: Time = 0
        self._exact: dict[Time, Time] = {}

    def start_bar(self) -> None:
        self.now = self.furthest = self.drift = 0
        self._exact = {}

    def set_divisions(self, text: str) -> None:
        divisions = _decimal(text)
        self.division = scaled(QUARTER, divisions.denominator, divisions.numerator)
        if not self.division:
            raise ValueError(text)
        self._lengths = {}

    def length_of(self, duration: str) -> Time:
        length = self._lengths.get(duration)
        if length is None:
            length = self._lengths[duration] = scaled(self.division, *_decimal(duration).as_integer_ratio())
        return length

    def advance(self, length: Time, written: Time) -> None:
        self.now += length
        if self.drift or length != written:
            self.drift += written - length
            self._exact[self.now + self.drift] = self.now
        if self.now > self.furthest:
            self.furthest = self.now

    def move(self, by: Time) -> bool:
        """For <backup> and <forward>. False if it would leave the bar."""
        counted = self.now + self.drift + by
        target = counted
        if self._exact:
            # The distance may be the true one or a sum of rounded ones; the rounder place is the one meant.
            places = (self._exact.get(counted, counted), self.now + by)
            target = max(places, key=lambda place: math.gcd(int(place), WHOLE) if place >= 0 else 0)
        self.now = max(target, 0)
        self.drift = counted - self.now if self.now else 0
        self.furthest = max(self.furthest, self.now)
        return target > -2 * self.division


def _decimal(text: str) -> Fraction:
    if not re.fullmatch(r"\s*\+?(\d{1,15}\.?\d{0,20}|\.\d{1,20})\s*", text):
        raise ValueError(text)
    return Fraction(text.strip())
