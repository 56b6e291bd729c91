-- The rows of _runs in two thirds of the time. DuckDB streams a window without keys in the order of its input.
--
-- @large
with in_time as (
    select
        _frames.piece_id,
        _shapes.shape,
        _shapes.anchor
    from _frames
    inner join pieces on _frames.piece_id = pieces.piece_id
    left join _shapes on _frames.codeword = _shapes.codeword
    order by _frames.piece_id, _frames.frame
),

digits as (
    select
        piece_id,
        shape,
        shape * 12 + coalesce((12 + anchor - lag(anchor) over ()) % 12, 0) as digit
    from in_time
),

fours as (
    select
        piece_id,
        lag(piece_id, 3) over () as first_piece_id,
        ((lag(shape, 3) over () * 4224 + lag(digit, 2) over ()) * 4224 + lag(digit) over ()) * 4224 + digit as run
    from digits
)

select distinct
    piece_id,
    run
from fours
where first_piece_id = piece_id
