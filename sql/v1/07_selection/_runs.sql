-- The distinct runs of four codewords in each piece, without their key.
--
-- @cached
with symbols as (
    select
        _frames.piece_id,
        _frames.frame,
        cast(_shapes.shape * 16 + coalesce(_shapes.anchor, 0) as integer) as symbol
    from _frames
    -- Every codeword has a shape. A left join keeps the frames in order, which the window then sorts sooner.
    left join _shapes on _frames.codeword = _shapes.codeword
),

fours as (
    select
        piece_id,
        first_value(symbol) over (partition by piece_id order by frame rows between 3 preceding and 3 preceding) as a,
        first_value(symbol) over (partition by piece_id order by frame rows between 2 preceding and 2 preceding) as b,
        lag(symbol) over (partition by piece_id order by frame) as c,
        symbol as d
    from symbols
)

-- One number with four digits in base 8192.
select distinct
    piece_id,
    ((cast(a >> 4 as bigint) * 8192 + _run_digit(b, a)) * 8192 + _run_digit(c, b)) * 8192 + _run_digit(d, c) as run
from fours
where a is not null
