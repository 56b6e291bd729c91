-- Binarization: the frames in which a pitch class exceeds the threshold, as a bit for each frame in a block of 32.
-- The first frame is the highest bit. A block may have several rows for one pitch class.
--
-- @large
with doubtful as (
    select
        notes.piece_id,
        notes.pitch_class,
        notes.copies,
        grids.frame_units,
        grids.threshold_units,
        grids.origin + greatest(notes.start_tick, grids.start_tick) * grids.units_per_tick as onset,
        grids.origin + least(notes.start_tick + notes.duration_ticks, grids.end_tick) * grids.units_per_tick as ending
    from _note_strokes as notes
    inner join _frame_grids as grids
        on
            notes.piece_id = grids.piece_id
            and notes.start_tick < grids.end_tick
            and notes.start_tick + notes.duration_ticks > grids.start_tick
    where notes.duration_ticks > 0
),

touched as (
    select
        *,
        unnest(generate_series(onset // frame_units, (ending - 1) // frame_units)) as frame
    from doubtful
),

summed as (
    select
        piece_id,
        pitch_class,
        frame
    from touched
    group by piece_id, pitch_class, frame
    having
        sum(copies * (least(ending, (frame + 1) * frame_units) - greatest(onset, frame * frame_units)))
        > min(threshold_units)
),

halves as (
    select
        _note_strokes.piece_id,
        _note_strokes.pitch_class,
        _note_strokes.block + ahead.blocks as block,
        case when ahead.blocks = 0 then _note_strokes.frames >> 31 else (_note_strokes.frames & 2147483647) * 2 end
            as frames
    from _note_strokes
    cross join (values (0), (1)) as ahead (blocks)
    where _note_strokes.frames is not null
)

select *
from halves
where frames > 0
union all
select
    piece_id,
    pitch_class,
    frame >> 5 as block,
    bit_or(2147483648 >> (frame & 31)) as frames
from summed
group by piece_id, pitch_class, frame >> 5
