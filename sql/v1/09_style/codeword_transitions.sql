-- How often one token follows another in a composer's pieces. No transition joins two pieces.
--
-- composer: The composer's name.
-- codeword: A type, after transposition.
-- next_codeword: The type in the next frame.
-- transitions: How often that happens.
-- probability: Its share of the composer's transitions from that type.
-- @large
with counts as (
    select
        pieces.composer,
        this.codeword,
        following.codeword as next_codeword,
        count(*) as transitions
    from tokens as this
    inner join tokens as following on this.piece_id = following.piece_id and this.frame + 1 = following.frame
    inner join pieces on this.piece_id = pieces.piece_id
    group by pieces.composer, this.codeword, following.codeword
)

select
    *,
    transitions / sum(transitions) over (partition by composer, codeword) as probability
from counts
