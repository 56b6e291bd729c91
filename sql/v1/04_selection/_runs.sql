-- The distinct runs of four codewords in each piece, without their key.
--
-- @cached unsorted
with symbols as (
    -- A shape, then four bits for its anchor, which are 12 if it has none.
    select
        _frames.piece_id,
        _frames.frame,
        cast(_shapes.shape * 16 + coalesce(_shapes.anchor, 12) as bigint) as symbol
    from _frames
    inner join _shapes on _frames.codeword = _shapes.codeword
    inner join pieces on _frames.piece_id = pieces.piece_id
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

-- Four shapes of 12 bits and the three steps between their anchors fit into one 60-bit number.
select distinct
    piece_id,
    (a >> 4 << 48)
    + ((b & 65520) + case when a & 15 = 12 or b & 15 = 12 then 12 else (12 + (b & 15) - (a & 15)) % 12 end << 32)
    + ((c & 65520) + case when b & 15 = 12 or c & 15 = 12 then 12 else (12 + (c & 15) - (b & 15)) % 12 end << 16)
    + ((d & 65520) + case when c & 15 = 12 or d & 15 = 12 then 12 else (12 + (d & 15) - (c & 15)) % 12 end) as run
from fours
where a is not null
