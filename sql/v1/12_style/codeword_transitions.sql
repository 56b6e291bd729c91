-- How often one token follows another in a composer's pieces. No transition joins two pieces.
--
-- composer: The composer's name.
-- codeword: A type, after transposition.
-- next_codeword: The type in the next frame.
-- transitions: How often that happens.
-- probability: Its share of the composer's transitions from that type.
with pairs as (
    select
        pieces.composer,
        tokens.codeword,
        lead(tokens.codeword) over (partition by pieces.composer, tokens.piece_id order by tokens.frame)
            as next_codeword
    from tokens
    inner join pieces on tokens.piece_id = pieces.piece_id
),

counts as (
    select
        composer,
        codeword,
        next_codeword,
        count(*) as transitions
    from pairs
    where next_codeword is not null
    group by composer, codeword, next_codeword
)

select
    *,
    transitions / sum(transitions) over (partition by composer, codeword) as probability
from counts
