-- Each composer's ten most distinctive codewords, of those that they use more than the others do. It is the top of
-- distinctive_codewords, and far quicker for many composers.
--
-- composer: The composer's name.
-- rank: Place by z_score, from 1.
-- codeword: The type.
-- tokens: The composer's tokens of it.
-- z_score: As in distinctive_codewords.
select
    composer,
    rank,
    codeword,
    tokens,
    z_score
from _log_odds('_composer_counts', '_composer_counts')
where rank <= 10 and z_score > 0
