-- Each composer's expected vocabulary in settings.rarefaction_tokens tokens.
with counts as (
    select
        composer as owner,
        codeword,
        tokens
    from _composer_counts
)

select
    owner as composer,
    types
from _rarefaction('counts')
