-- The distinct runs of four codewords in each piece, without their key.
--
-- @cached unsorted
-- @quicker _quick_runs
with symbols as (
    select
        _frames.piece_id,
        _frames.frame,
        cast(_shapes.shape * 12 + coalesce(_shapes.anchor, 0) as smallint) as symbol
    from _frames
    inner join pieces on _frames.piece_id = pieces.piece_id
    -- Every codeword has a shape. A left join keeps the frames in order, which the window then sorts sooner.
    left join _shapes on _frames.codeword = _shapes.codeword
),

fours as (
    select
        piece_id,
        lag(symbol, 3) over in_time as a,
        lag(symbol, 2) over in_time as b,
        lag(symbol, 1) over in_time as c,
        symbol as d
    from symbols
    window in_time as (partition by piece_id order by frame)
)

-- One number with four digits in base 4224 = 352 × 12. A digit is a shape and the step from the anchor before.
select distinct
    piece_id,
    (
        (cast(a // 12 as bigint) * 4224 + b - b % 12 + case when a | b >= 0 then (4224 + b - a) % 12 else 0 end) * 4224
        + c - c % 12 + case when b | c >= 0 then (4224 + c - b) % 12 else 0 end
    ) * 4224 + d - d % 12 + case when c | d >= 0 then (4224 + d - c) % 12 else 0 end as run
from fours
where a is not null
