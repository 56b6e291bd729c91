-- How uncertain a composer's next token is, given the present one. It runs low for short composers, most of
-- whose transitions occur once, so compare composers of like length.
--
-- composer: The composer's name.
-- transitions: Pairs of successive tokens.
-- distinct_transitions: Different pairs among them.
-- conditional_entropy: Entropy of the next token given the present one, in bits.
-- @large

-- codeword_transitions sorts by composer so that a filter can pass its window, which takes twice as long for all.
with pairs as (
    select
        piece_id,
        codeword,
        lead(codeword) over (partition by piece_id order by frame) as next_codeword
    from tokens
),

counts as (
    select
        pieces.composer,
        pairs.codeword,
        count(*) as transitions
    from pairs
    inner join pieces on pairs.piece_id = pieces.piece_id
    where pairs.next_codeword is not null
    group by pieces.composer, pairs.codeword, pairs.next_codeword
),

by_type as (
    select
        composer,
        sum(transitions) as transitions,
        count(*) as successors,
        sum(transitions * log2(transitions)) as log_mass
    from counts
    group by composer, codeword
)

select
    composer,
    cast(sum(transitions) as bigint) as transitions,
    cast(sum(successors) as bigint) as distinct_transitions,
    sum(transitions * log2(transitions) - log_mass) / sum(transitions) as conditional_entropy
from by_type
group by composer
