-- Binarization and trimming: the codeword of every frame from a piece's first sound to its last.
--
-- @cached
with scaled as (
    select cast(round(threshold * 10000) as bigint) as ten_thousandths from settings
),

sounding as (
    select
        _chroma_units.piece_id,
        _chroma_units.frame,
        bit_or(2048 >> _chroma_units.pitch_class) as codeword
    from _chroma_units
    cross join scaled
    -- Rounding down loses nothing, because the left side is a whole number.
    where _chroma_units.units > (scaled.ten_thousandths * _chroma_units.beat_units) // 10000
    group by _chroma_units.piece_id, _chroma_units.frame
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
