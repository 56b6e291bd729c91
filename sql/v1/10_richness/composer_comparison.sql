-- A composer who is both in this corpus and in the paper. The paper prints values for only some of them.
--
-- composer: The composer's name.
-- tokens: Length L here.
-- paper_tokens: Length L in the paper.
-- types: Vocabulary size V here.
-- paper_types: Vocabulary size V in the paper.
-- published_richness: This corpus's richness on the paper's scale.
-- paper_richness: Richness in the paper: as printed, or else from its printed L and V.
-- entropy: Entropy here.
-- paper_entropy: Entropy in the paper.
-- filling: Filling here.
-- paper_filling: Filling in the paper.
select
    composer_stats.composer,
    composer_stats.tokens,
    paper.tokens as paper_tokens,
    composer_stats.types,
    paper.types as paper_types,
    composer_richness.published_richness,
    coalesce(paper.richness, _published_richness(paper.types, paper.tokens)) as paper_richness,
    composer_stats.entropy,
    paper.entropy as paper_entropy,
    composer_stats.filling,
    paper.filling as paper_filling
from composer_stats
inner join composer_richness on composer_stats.composer = composer_richness.composer
inner join composers on composer_stats.composer = composers.composer
inner join published_composers as paper on composers.built_in_name = paper.composer
