-- Measures from ecology that compare composers without the Heaps fit.
--
-- composer: The composer's name.
-- tokens: Length L.
-- types: Vocabulary size V.
-- rarefied_tokens: The common length, settings.rarefaction_tokens.
-- rarefied_types: Expected types in that many tokens drawn without replacement; null for shorter composers.
-- singletons: Types that occur once, f1.
-- doubletons: Types that occur twice, f2.
-- chao1: Chao's lower bound for the whole vocabulary, at most 4,096: V + f1^2 / (2 f2), or
--   V + f1 (f1 - 1) / 2 if f2 is 0.
-- coverage: Good's estimate of the chance that one more token is a known type: 1 - f1 / L.
-- entropy: As in composer_stats.
-- corrected_entropy: With the Miller-Madow correction for bias: entropy + (V - 1) / (2 L ln 2).
with rare as (
    select
        composer,
        count(case when tokens = 1 then 1 end) as singletons,
        count(case when tokens = 2 then 1 end) as doubletons
    from _composer_counts
    group by composer
)

select
    composer_stats.composer,
    composer_stats.tokens,
    composer_stats.types,
    settings.rarefaction_tokens as rarefied_tokens,
    _rarefied_composers.types as rarefied_types,
    rare.singletons,
    rare.doubletons,
    least(
        4096,
        composer_stats.types + coalesce(
            rare.singletons * rare.singletons / nullif(2 * rare.doubletons, 0),
            rare.singletons * (rare.singletons - 1) / 2
        )
    ) as chao1,
    1 - rare.singletons / composer_stats.tokens as coverage,
    composer_stats.entropy,
    composer_stats.entropy + (composer_stats.types - 1) / (2 * composer_stats.tokens * ln(2)) as corrected_entropy
from composer_stats
cross join settings
inner join rare on composer_stats.composer = rare.composer
left join _rarefied_composers on composer_stats.composer = _rarefied_composers.composer
