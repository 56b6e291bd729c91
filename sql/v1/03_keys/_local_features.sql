-- What the model of local keys looks at, for each block of four frames and each pitch class: its share of four
-- stretches around the block, how often it is the root of a triad or seventh, and whether it is the piece's tonic.
with blocks as (
    select
        _frames.piece_id,
        _frames.frame // 4 as block,
        _frames.codeword
    from _frames
    inner join pieces on _frames.piece_id = pieces.piece_id
),

-- Sums of doubles are exact here, and quicker in a window than sums of integers.
fillings as (
    select
        piece_id,
        block,
        cast(sum(bit_count(codeword)) as double) as filling
    from blocks
    group by piece_id, block
),

totals as (
    select
        piece_id,
        block,
        sum(filling) over (partition by piece_id order by block rows between 1 preceding and 1 following) as near,
        sum(filling) over (partition by piece_id order by block rows between 2 preceding and 2 following) as around,
        sum(filling) over (partition by piece_id order by block rows between 4 preceding and current row) as earlier,
        sum(filling) over (partition by piece_id order by block rows between current row and 4 following) as later,
        sum(filling) over (partition by piece_id order by block rows between 12 preceding and 12 following) as wide
    from fillings
),

-- No count exceeds 100, so one number holds those of six pitch classes, a byte each. That spares the windows most rows.
bytes as (
    select
        pitch_class,
        pitch_class // 6 as half,
        8 * (pitch_class % 6) as place,
        cast(1 as bigint) << (8 * (pitch_class % 6)) as one
    from _pitch_classes
),

-- A rotation has the pitch class as its highest bit.
marks as (
    select
        _rotations.codeword,
        bytes.half,
        cast(sum(case when _rotations.rotated >= 2048 then bytes.one else 0 end) as double) as frames,
        cast(sum(case when _rotations.rotated & 2192 = 2192 then bytes.one else 0 end) as double) as major_triads,
        cast(sum(case when _rotations.rotated & 2320 = 2320 then bytes.one else 0 end) as double) as minor_triads,
        cast(sum(case when _rotations.rotated & 2178 = 2178 then bytes.one else 0 end) as double) as sevenths
    from _rotations
    inner join bytes on _rotations.shift = bytes.pitch_class
    group by _rotations.codeword, bytes.half
),

counts as (
    select
        blocks.piece_id,
        blocks.block,
        marks.half,
        sum(marks.frames) as frames,
        sum(marks.major_triads) as major_triads,
        sum(marks.minor_triads) as minor_triads,
        sum(marks.sevenths) as sevenths
    from blocks
    inner join marks on blocks.codeword = marks.codeword
    group by blocks.piece_id, blocks.block, marks.half
),

sums as (
    select
        piece_id,
        block,
        half,
        cast(sum(frames) over near as bigint) as near,
        cast(sum(frames) over earlier as bigint) as earlier,
        cast(sum(frames) over later as bigint) as later,
        cast(sum(frames) over wide as bigint) as wide,
        cast(sum(major_triads) over around as bigint) as major_triads,
        cast(sum(minor_triads) over around as bigint) as minor_triads,
        cast(sum(sevenths) over around as bigint) as sevenths
    from counts
    window
        near as (partition by piece_id, half order by block rows between 1 preceding and 1 following),
        around as (partition by piece_id, half order by block rows between 2 preceding and 2 following),
        earlier as (partition by piece_id, half order by block rows between 4 preceding and current row),
        later as (partition by piece_id, half order by block rows between current row and 4 following),
        wide as (partition by piece_id, half order by block rows between 12 preceding and 12 following)
)

select
    sums.piece_id,
    sums.block,
    bytes.pitch_class,
    ((sums.near >> bytes.place) & 255) / greatest(totals.near, 1) as near,
    ((sums.earlier >> bytes.place) & 255) / greatest(totals.earlier, 1) as earlier,
    ((sums.later >> bytes.place) & 255) / greatest(totals.later, 1) as later,
    ((sums.wide >> bytes.place) & 255) / greatest(totals.wide, 1) as wide,
    ((sums.major_triads >> bytes.place) & 255) / greatest(totals.around, 1) as major_triad,
    ((sums.minor_triads >> bytes.place) & 255) / greatest(totals.around, 1) as minor_triad,
    ((sums.sevenths >> bytes.place) & 255) / greatest(totals.around, 1) as seventh,
    case when _model_keys.key_id = bytes.pitch_class then 1 else 0 end as major_home,
    case when _model_keys.key_id = bytes.pitch_class + 12 then 1 else 0 end as minor_home
from sums
inner join totals on sums.piece_id = totals.piece_id and sums.block = totals.block
inner join _model_keys on sums.piece_id = _model_keys.piece_id
inner join bytes on sums.half = bytes.half
