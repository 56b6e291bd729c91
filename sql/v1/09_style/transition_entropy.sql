-- How uncertain a composer's next token is, given the present one. It runs low for short composers, most of
-- whose transitions occur once, so compare composers of like length.
--
-- composer: The composer's name.
-- transitions: Pairs of successive tokens.
-- distinct_transitions: Different pairs among them.
-- conditional_entropy: Entropy of the next token given the present one, in bits.
with by_type as (
    select
        composer,
        sum(transitions) as transitions,
        count(*) as successors,
        _entropy(sum(transitions), sum(_log_mass(transitions))) as entropy
    from codeword_transitions
    group by composer, codeword
)

select
    composer,
    cast(sum(transitions) as bigint) as transitions,
    cast(sum(successors) as bigint) as distinct_transitions,
    abs(sum(transitions * entropy)) / sum(transitions) as conditional_entropy
from by_type
group by composer
