-- Binarization and trimming: the codeword of every frame from a piece's first sound to its last.
--
-- @cached
with sounding as (
    select
        _chroma_pools.piece_id,
        _chroma_pools.frame,
        bit_or(_chroma_pools.bits) as codeword
    from _chroma_pools
    cross join _threshold
    -- Rounding down loses nothing, because the left side is a whole number.
    where _chroma_pools.units > (_threshold.ten_thousandths * _chroma_pools.beat_units) // 10000
    group by _chroma_pools.piece_id, _chroma_pools.frame
),

extents as (
    select
        piece_id,
        min(frame) as first_frame,
        max(frame) as last_frame
    from sounding
    group by piece_id
),

every_frame as (
    select
        piece_id,
        unnest(generate_series(first_frame, last_frame)) as frame
    from extents
)

select
    every_frame.piece_id,
    cast(every_frame.frame as integer) as frame,
    cast(coalesce(sounding.codeword, 0) as integer) as codeword
from every_frame
left join sounding on every_frame.piece_id = sounding.piece_id and every_frame.frame = sounding.frame
