-- Each composer's tokens of every type of the corpus, even of those that they never use.
--
-- @large
select
    _vocabularies.composer,
    codeword_counts.codeword,
    coalesce(own.tokens, 0) as tokens
from _vocabularies
cross join codeword_counts
left join _composer_counts as own on _vocabularies.composer = own.composer and codeword_counts.codeword = own.codeword
