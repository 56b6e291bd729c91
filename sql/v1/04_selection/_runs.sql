-- The distinct runs of four codewords in each piece, without their key.
--
-- @cached
with symbols as (
    -- A symbol is a shape and its step from the one before, which is 12 if either has no anchor.
    select
        _frames.piece_id,
        _frames.frame,
        cast(_shapes.shape as bigint) as shape,
        coalesce(
            (12 + _shapes.anchor - lag(_shapes.anchor) over (partition by _frames.piece_id order by _frames.frame))
            % 12,
            12
        ) as step
    from _frames
    inner join _shapes on _frames.codeword = _shapes.codeword
    inner join pieces on _frames.piece_id = pieces.piece_id
),

-- Four shapes of 12 bits and the three steps between them fit into one 60-bit number.
every_run as (
    select
        piece_id,
        (lag(shape, 3) over in_time << 48)
        + (lag(shape * 16 + step, 2) over in_time << 32)
        + (lag(shape * 16 + step, 1) over in_time << 16)
        + shape * 16 + step as run
    from symbols
    window in_time as (partition by piece_id order by frame)
)

select distinct
    piece_id,
    run
from every_run
where run is not null
