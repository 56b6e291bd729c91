-- How uncertain a composer's next token is, given the present one. It runs low for short composers, most of
-- whose transitions occur once, so compare composers of like length.
--
-- composer: The composer's name.
-- transitions: Pairs of successive tokens.
-- distinct_transitions: Different pairs among them.
-- conditional_entropy: Entropy of the next token given the present one, in bits.
with moves as (
    select
        composer as owner,
        codeword,
        transitions
    from codeword_transitions
)

select
    owner as composer,
    transitions,
    distinct_transitions,
    conditional_entropy
from _conditional_entropy('moves')
