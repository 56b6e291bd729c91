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

-- Each codeword turned so that the pitch class is its highest bit.
turned as (
    select
        blocks.piece_id,
        blocks.block,
        _pitch_classes.pitch_class,
        ((blocks.codeword * 4097) >> (12 - _pitch_classes.pitch_class)) & 4095 as bits
    from blocks
    cross join _pitch_classes
),

counts as (
    select
        piece_id,
        block,
        pitch_class,
        cast(sum(bits >> 11) as double) as frames,
        -- Three counts in one number, two decimal digits each.
        cast(sum(
            cast(bits & 2192 = 2192 as integer) * 10000 + cast(bits & 2320 = 2320 as integer) * 100
            + cast(bits & 2178 = 2178 as integer)
        ) as double) as chords
    from turned
    group by piece_id, block, pitch_class
),

sums as (
    select
        piece_id,
        block,
        pitch_class,
        sum(frames) over near as near,
        sum(frames) over earlier as earlier,
        sum(frames) over later as later,
        sum(frames) over wide as wide,
        cast(sum(chords) over around as integer) as chords
    from counts
    window
        near as (partition by piece_id, pitch_class order by block rows between 1 preceding and 1 following),
        around as (partition by piece_id, pitch_class order by block rows between 2 preceding and 2 following),
        earlier as (partition by piece_id, pitch_class order by block rows between 4 preceding and current row),
        later as (partition by piece_id, pitch_class order by block rows between current row and 4 following),
        wide as (partition by piece_id, pitch_class order by block rows between 12 preceding and 12 following)
)

select
    sums.piece_id,
    sums.block,
    sums.pitch_class,
    sums.near / greatest(totals.near, 1) as near,
    sums.earlier / greatest(totals.earlier, 1) as earlier,
    sums.later / greatest(totals.later, 1) as later,
    sums.wide / greatest(totals.wide, 1) as wide,
    (sums.chords // 10000) / greatest(totals.around, 1) as major_triad,
    (sums.chords // 100 % 100) / greatest(totals.around, 1) as minor_triad,
    (sums.chords % 100) / greatest(totals.around, 1) as seventh,
    case when _model_keys.key_id = sums.pitch_class then 1 else 0 end as major_home,
    case when _model_keys.key_id = sums.pitch_class + 12 then 1 else 0 end as minor_home
from sums
inner join totals on sums.piece_id = totals.piece_id and sums.block = totals.block
inner join _model_keys on sums.piece_id = _model_keys.piece_id
