-- Relative richness: how far a composer's vocabulary lies above the Heaps line, in units of sigma_c.
--
-- composer: The composer's name.
-- year: (birth + 20 + death) / 2.
-- tokens: Length L.
-- types: Vocabulary size V.
-- richness: Against this corpus's own line: mean 0, deviation 1. Null under settings.min_composer_tokens,
--   and if there is no line or it fits perfectly.
-- published_richness: Against the paper's line, which holds for the default frame and threshold. Null under
--   settings.min_composer_tokens.
select
    composer_stats.composer,
    composer_stats.year,
    composer_stats.tokens,
    composer_stats.types,
    _richness(fitted.types, fitted.tokens, heaps_fit.log10_k, heaps_fit.alpha, heaps_fit.sigma_c) as richness,
    _published_richness(fitted.types, fitted.tokens) as published_richness
from composer_stats
inner join heaps_fit on heaps_fit.level = 'composers'
left join _fitted_composers as fitted on composer_stats.composer = fitted.composer
