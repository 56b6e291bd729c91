-- How much more a composer uses each type of the corpus than the others do: log-odds with an informative
-- Dirichlet prior (Monroe, Colaresi and Quinn). The prior is 1,000 tokens spread as in the whole corpus.
-- Empty if there is one composer or one type.
--
-- composer: The composer's name.
-- codeword: The type.
-- tokens: The composer's tokens of it.
-- other_tokens: Everyone else's tokens of it.
-- log_odds: Natural log of the odds ratio, with the prior added to both sides.
-- z_score: The log-odds over its standard error. Tokens are not independent, so rank by it but do not test.
-- rank: Place by z_score within the composer, from 1 for the most typical.
with every_type as (
    select
        _vocabularies.composer,
        codeword_counts.codeword,
        coalesce(own.tokens, 0) as tokens
    from _vocabularies
    cross join codeword_counts
    left join _composer_counts as own
        on _vocabularies.composer = own.composer and codeword_counts.codeword = own.codeword
)

select * from _log_odds('every_type', '_composer_counts')
