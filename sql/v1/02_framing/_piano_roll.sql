-- Binarization: the frames in which a pitch class exceeds the threshold, as a bit for each frame in a block of 32.
-- The first frame is the highest bit. A block may have several rows for one pitch class.
--
-- @large
-- @reading _doubtful_notes for _sounding_notes
with summed as (
    select
        piece_id,
        pitch_class,
        frame
    from _note_shares
    group by piece_id, pitch_class, frame
    having sum(units) > min(threshold_units)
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
    where _note_strokes.doubtful_notes = 0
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
