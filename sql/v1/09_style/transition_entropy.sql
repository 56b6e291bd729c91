-- How uncertain a composer's next token is, given the present one. It runs low for short composers, most of
-- whose transitions occur once, so compare composers of like length.
--
-- composer: The composer's name.
-- transitions: Pairs of successive tokens.
-- distinct_transitions: Different pairs among them.
-- conditional_entropy: Entropy of the next token given the present one, in bits.
-- @large
select
    composer,
    cast(sum(transitions) as bigint) as transitions,
    count(*) as distinct_transitions,
    sum(transitions * log2(1 / probability)) / sum(transitions) as conditional_entropy
from codeword_transitions
group by composer
