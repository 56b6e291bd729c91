-- The notes that may or may not set a bit, with the columns of _sounding_notes.
--
-- @large
select
    piece_id,
    pitch_class,
    start_tick,
    start_tick + duration_ticks as end_tick,
    doubtful_notes as copies
from _note_strokes
where doubtful_notes > 0
