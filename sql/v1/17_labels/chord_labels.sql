-- A chord that a file states, in any piece: a numeral with its key, or a chord symbol. It holds until the analyst's
-- next. Labels that were not understood are counted in analyses.
--
-- piece_id: The piece.
-- analyst: Whose label it is, as in analyses.
-- tick: Where it starts. No setting moves it.
-- bar: The bar's number as text, as in frame_positions.
-- beat: Place in the bar, from 1, in notes of the time signature's denominator. chord_spans counts in the beats of
--   settings.beat_unit, so join the two by frame.
-- label: As written.
-- root: From 0 (C) to 11 (B), as it sounds; null for "no chord". Cad64 and V(64) have the dominant's root.
-- quality: As in chords. Any other counts as its nearest triad or seventh.
-- bass: From 0 (C) to 11 (B).
-- key_name: The local key, as the analyst spells it; null for a chord symbol.
-- cadence: PAC, IAC, HC, DC, EC or PC, if the analyst marks one here.
-- frame: The frame that it falls in. For a label that starts a frame, this is first_frame in chord_spans.
-- numeral: Ours, as in chords, whatever the school of the label; null for a chord symbol.
-- duration: In quarter notes, to the analyst's next label or the end of the piece.
-- changes: A numeral's suspensions and added tones, as the DCML writes them: 4 for a suspended fourth, +9 for a ninth.
-- pedal: The degree of the pedal point under it, such as V.
-- phrase: { starts a phrase, } ends one, and }{ does both. A label that is only such a mark has the chord before it.
select
    labels.piece_id,
    labels.analyst,
    labels.tick,
    labels.bar,
    labels.beat,
    labels.label,
    nullif(labels.root, -1) as root,
    nullif(labels.quality, '') as quality,
    nullif(labels.bass, -1) as bass,
    keys.key_name,
    nullif(labels.cadence, '') as cadence,
    labels.frame,
    named.numeral,
    labels.duration,
    nullif(labels.changes, '') as changes,
    nullif(labels.pedal, '') as pedal,
    nullif(labels.phrase, '') as phrase
from _label_places as labels
left join _spelled_keys as keys on labels.key_id = keys.key_id
left join _named_labels as named
    on labels.piece_id = named.piece_id and labels.analyst = named.analyst and labels.tick = named.tick
where labels.is_read
