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
with fit as (
    select * from heaps_fit
    where level = 'composers'
),

logarithms as (
    select
        composer,
        log10(tokens) as x,
        log10(types) as y
    from _fitted_composers
)

select
    composer_stats.composer,
    composer_stats.year,
    composer_stats.tokens,
    composer_stats.types,
    (logarithms.y - fit.log10_k - fit.alpha * logarithms.x) / nullif(fit.sigma_c, 0) as richness,
    (logarithms.y - paper.log10_k - paper.alpha * logarithms.x) / paper.sigma_c as published_richness
from composer_stats
cross join fit
cross join _published_scale as paper
left join logarithms on composer_stats.composer = logarithms.composer
