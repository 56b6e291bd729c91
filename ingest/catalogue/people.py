"""Makes one person of the names in headers that are plainly the same, among those whom we do not know."""

from collections import Counter, defaultdict

from chromadb_music.ingest.catalogue.names import (
    Composer,
    Directory,
    abbreviates,
    in_reading_order,
    name_key,
    nameless,
    surname_key,
)

Signature = tuple[str, int | None, int | None]


def people_in(counts: Counter[Signature], directory: Directory) -> dict[Signature, tuple[Composer, bool]]:
    """For each name with its dates, given with its count of files: the person, and whether the directory knows them."""
    people = {}
    namesakes: dict[str, Counter[Signature]] = defaultdict(Counter)
    for signature, count in counts.items():
        if known := directory.find_stated(*signature):
            people[signature] = known, True
        else:
            namesakes[surname_key(signature[0])][signature] = count
    for signatures in namesakes.values():
        for group in _same_people(signatures):
            people |= dict.fromkeys(group, (_person(group, signatures, directory), False))
    return people


def _same_people(signatures: Counter[Signature]) -> list[list[Signature]]:
    """Fullest names first. A name joins the one group that it fits, and else starts its own."""
    groups: list[list[Signature]] = []
    for signature in sorted(signatures, key=lambda signature: (-len(name_key(signature[0])), str(signature))):
        spelled_alike = [group for group in groups if any(_key(signature) == _key(other) for other in group)]
        fits = spelled_alike or [group for group in groups if any(_fits(signature, other) for other in group)]
        if len(fits) == 1:
            fits[0].append(signature)
        else:
            groups.append([signature])
    return groups


def _key(signature: Signature) -> str:
    return name_key(in_reading_order(signature[0]))


def _fits(short: Signature, full: Signature) -> bool:
    if short[1] and full[1]:
        is_bare = _key(short) == surname_key(short[0])
        return short[1:] == full[1:] or (abs(short[1] - full[1]) <= 15 and (is_bare or abbreviates(short[0], full[0])))
    return abbreviates(short[0], full[0])


def _person(group: list[Signature], counts: Counter[Signature], directory: Directory) -> Composer:
    """Under the fullest name, with the dates that most files give."""
    dates: Counter[tuple[int | None, int | None]] = Counter()
    for signature in group:
        dates[signature[1:]] += counts[signature] * bool(signature[1])
    birth, death = max(dates, key=lambda pair: (dates[pair], pair[0] or 0, pair[1] or 0))
    name = in_reading_order(group[0][0])
    if nameless(name):  # the dates would be those of one manuscript
        return Composer(name)
    if directory.find(name):  # a namesake of someone known
        name = f"{name} ({birth}–{death})"
    return Composer(name, birth, death, "header" if birth else None)
