-- Every note, with its staff, voice and spelling where the file gives them.
select
    piece_id,
    track,
    channel = 9 as is_percussion,
    pitch,
    velocity,
    start_tick as tick,
    duration_ticks,
    staff,
    voice,
    case when channel <> 9 and fifths between -15 and 19 and (7 * fifths - pitch) % 12 = 0 then fifths end
        as written_fifths
from _written_notes
union all
select
    notes.piece_id,
    notes.track,
    notes.channel = 9 as is_percussion,
    notes.pitch,
    notes.velocity,
    notes.start_tick as tick,
    notes.duration_ticks,
    cast(null as integer) as staff,
    cast(null as integer) as voice,
    cast(null as integer) as written_fifths
from notes
where notes.piece_id not in (select distinct _written_notes.piece_id from _written_notes)
