-- The nine measures that the paper compares, a row for each, for the composers in the fits.
--
-- composer: The composer's name.
-- metric: One of year, log_tokens, log_types, type_token_ratio, guiraud, herdan, richness, entropy and
--   filling. The logarithms are to base 10.
-- value: The measure; null where it is unknown or undefined.
select
    _fitted_composers.composer,
    _metrics.metric,
    case _metrics.metric
        when 'year' then _fitted_composers.year
        when 'log_tokens' then log10(_fitted_composers.tokens)
        when 'log_types' then log10(_fitted_composers.types)
        when 'type_token_ratio' then _fitted_composers.type_token_ratio
        when 'guiraud' then _fitted_composers.guiraud
        when 'herdan' then _fitted_composers.herdan
        when 'richness' then composer_richness.richness
        when 'entropy' then _fitted_composers.entropy
        when 'filling' then _fitted_composers.filling
    end as value
from _fitted_composers
inner join composer_richness on _fitted_composers.composer = composer_richness.composer
cross join _metrics
