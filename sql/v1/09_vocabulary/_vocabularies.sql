-- The size and the indices of each composer's pooled vocabulary.
select
    owner as composer,
    tokens,
    types,
    entropy,
    filling,
    type_token_ratio,
    guiraud,
    herdan
from _vocabulary('_composer_counts')
