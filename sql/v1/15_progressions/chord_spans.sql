-- A run of frames of an analysed piece with one chord, bass and local key. A rest ends it.
--
-- piece_id: The piece.
-- ordinal: Its place in the piece, counted from 0.
-- first_frame: Its first frame.
-- frames: Its length.
-- bar: Where it starts, as in frame_positions.
-- beat: The beat in that bar, in the beats of settings.beat_unit.
-- key_name: The local key.
-- chord_name: As in chords.
-- numeral: As in chords.
-- bare_numeral: The numeral without inversion or seventh, such as V/V for V65/V.
-- step: Counts, from 1, the changes of bare_numeral or key. A chord that is held or inverted stays one step.
-- confidence: The mean over its frames.
-- analyst: As in chords.
select
    runs.piece_id,
    runs.ordinal,
    runs.first_frame,
    runs.frames,
    places.bar,
    places.beat,
    keys.key_name,
    runs.chord_name,
    runs.numeral,
    runs.bare_numeral,
    runs.step,
    list_sum(runs.thousandths) / runs.frames / 1000 as confidence,
    _chord_sources.analyst
from _chord_runs as runs
inner join _analysed on runs.piece_id = _analysed.piece_id
inner join _chord_sources on runs.piece_id = _chord_sources.piece_id
inner join _spelled_keys as keys on runs.key_id = keys.key_id
inner join _frame_positions as places on runs.piece_id = places.piece_id and runs.first_frame = places.frame
