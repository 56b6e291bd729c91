-- Groups of pieces whose codewords are the same but for their key, found by a checksum of each piece.
with frames as (
    select
        _frames.*,
        _shapes.anchor
    from _frames
    inner join _compared_pieces on _frames.piece_id = _compared_pieces.piece_id
    inner join _shapes on _frames.codeword = _shapes.codeword
    where _compared_pieces.lookalikes > 1
),

starts as (
    select
        piece_id,
        min(frame) as first_frame,
        coalesce(min_by(anchor, case when anchor is not null then frame end), 0) as anchor
    from frames
    group by piece_id
),

-- Each frame as one number under a prime: its place, and its codeword in the key of the first anchor.
numbered as (
    select
        frames.piece_id,
        (
            cast(frames.frame - starts.first_frame as bigint) * 4099
            + _rotated(frames.codeword, starts.anchor)
            + 1000000007
        ) % 2147483647 as number
    from frames
    inner join starts on frames.piece_id = starts.piece_id
),

checksums as (
    select
        piece_id,
        sum(number * number % 2147483647) as first_sum,
        sum((number * number % 2147483629) * number % 2147483587) as second_sum
    from numbered
    group by piece_id
)

select
    compared.piece_id,
    first_value(compared.piece_id) over (
        partition by compared.tokens, checksums.first_sum, checksums.second_sum, compared.composer
        order by compared.precedence
    ) as first_of_composer,
    first_value(compared.piece_id) over (
        partition by compared.tokens, checksums.first_sum, checksums.second_sum
        order by compared.precedence
    ) as first_of_all
from _compared_pieces as compared
inner join checksums on compared.piece_id = checksums.piece_id
union all
select
    piece_id,
    piece_id as first_of_composer,
    piece_id as first_of_all
from _compared_pieces
where lookalikes = 1
