-- Trimming: the codeword of every frame from a piece's first sound to its last. Silence inside is codeword 0.
--
-- @cached
with extents as (
    select
        piece_id,
        min(frame) as first_frame,
        max(frame) as last_frame
    from _binarized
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
left join _binarized as sounding
    on every_frame.piece_id = sounding.piece_id and every_frame.frame = sounding.frame
