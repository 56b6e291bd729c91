"""Names whatever in an MEI score could change a pitch or a time, and is not followed."""

from collections.abc import Iterator

from chromadb_music.ingest.formats.notation import Element, select

# These change nothing in any format: a score is read once through, as written, with no ornament played out.
NO_PITCH_OR_TIME = (
    *("trill", "mordent", "turn", "ornam", "arpeg", "gliss", "fermata", "breath", "caesura", "lv", "pedal"),
    *("harpPedal", "artic", "slur", "phrase", "dynam", "hairpin", "tempo", "expansion", "repeatMark", "attacca"),
    *("verse", "refrain", "syl", "lyrics", "dir", "reh", "fing", "fingGrp", "chordTable", "sp", "stageDir"),
    *("annot", "anchoredText", "div", "curve", "line", "bracketSpan", "beamSpan", "metaMark", "handShift", "relation"),
    *("relationList", "pb", "sb", "cb", "colLayout", "pad", "pgHead", "pgHead2", "pgFoot", "pgFoot2", "pgDesc"),
    *("grpSym", "labelAbbr", "symbolTable", "ambitus", "custos", "stem", "facsimile", "performance", "genDesc"),
)
_FOLLOWED = {
    *("score", "part", "section", "ending", "measure", "staff", "layer", "ossia", "oStaff", "oLayer", "scoreDef"),
    *("staffGrp", "staffDef", "layerDef", "instrDef", "clef", "keySig", "keyAccid", "meterSig", "meterSigGrp", "note"),
    *("chord", "rest", "space", "mRest", "mSpace", "multiRest", "accid", "dot", "tie", "tuplet", "tupletSpan", "fTrem"),
    *("graceGrp", "beatRpt", "halfmRpt", "mRpt", "mRpt2", "multiRpt", "cpMark", "barLine", "octave", "label"),
    "harm",
}
_OF_DEFINITIONS = ("num.default", "numbase.default", "proport.num", "proport.numbase", "tempus", "prolatio")
_DEFINITIONS = "(.//scoreDef | .//staffDef | .//layerDef)"
# Uses of the followed elements that are not.
_USES = {
    **{f"{_DEFINITIONS}[@{name}]": f"the {name} of a definition" for name in _OF_DEFINITIONS},
    f"{_DEFINITIONS}[@trans.diat != 0 and not(@trans.semi)]": "a trans.diat with no trans.semi",
    ".//scoreDef[ancestor::layer] | .//staffDef[ancestor::layer]": "a definition inside a layer",
    ".//meterSigGrp[@func = 'alternating']": "the later meters of an alternating <meterSigGrp>",
    ".//accid[not(parent::note)]": "an <accid> outside a note",
    ".//dot[parent::layer or parent::tuplet]": "a <dot> outside a note",
    "self::*[.//octave and not(.//@oct.ges)]//octave": "an <octave> line, which changes no pitch class,",
    "self::*[.//instrDef[@midi.channel = '9' or @midi.channel = '10o']]//*[@instr]": "an instr, which may mean drums,",
    ".//*[@copyof]": "a copyof whose original is missing",
    ".//*[@sameas and not(* or @dur or @pname)][self::staff or self::layer or self::note or self::rest]": (
        "a sameas whose original is missing"
    ),
}


def unfollowed_in(score: Element) -> Iterator[tuple[str, str | None]]:
    """Each doubt, with the number of its bar. An element that is not known here is named too."""
    found = [(element, what) for path, what in _USES.items() for element in select(score, path)]
    for tag in sorted({element.tag for element in score.iter("*")} - _FOLLOWED):
        outside_labels = (one for one in score.iter(tag) if next(one.iterancestors("label", "harm"), None) is None)
        found += [(element, f"a <{tag.rpartition('}')[2][:40]}>") for element in outside_labels]
    for element, what in found:
        yield f"did not follow {what}", next((measure.get("n") for measure in element.iterancestors("measure")), None)
