-- The notes that count.
--
-- @large
select
    notes.piece_id,
    notes.pitch % 12 as pitch_class,
    notes.start_tick,
    notes.end_tick,
    1 as copies
from notes
inner join settings on notes.channel <> 9 or settings.include_percussion
where notes.duration_ticks > 0
