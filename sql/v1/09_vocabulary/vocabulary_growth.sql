-- How a composer's vocabulary grows as the pieces are read in the order of their paths: the first version
-- of Heaps' law. A row is the first appearance of a type.
--
-- composer: The composer's name.
-- tokens: Tokens read so far, this one included.
-- types: Types met so far, this one included.
-- codeword: The new type.
with extents as (
    select
        piece_id,
        min(frame) as first_frame,
        count(*) as tokens
    from tokens
    group by piece_id
),

starts as (
    select
        pieces.piece_id,
        pieces.composer,
        sum(extents.tokens) over (partition by pieces.composer order by pieces.path, pieces.location)
        - extents.tokens - extents.first_frame + 1 as place_of_frame_zero
    from extents
    inner join pieces on extents.piece_id = pieces.piece_id
),

debuts as (
    select
        starts.composer,
        tokens.codeword,
        min(cast(starts.place_of_frame_zero as bigint) + tokens.frame) as tokens
    from tokens
    inner join starts on tokens.piece_id = starts.piece_id
    group by starts.composer, tokens.codeword
)

select
    composer,
    tokens,
    cast(row_number() over (partition by composer order by tokens) as bigint) as types,
    codeword
from debuts
