-- A group of your own, with its vocabulary pooled as in group_stats: `from richness_by('my_table')`, where that table
-- or view has the columns piece_id and name. A piece may be in several groups, and one with a null name is in none.
--
-- name: The group, as text.
-- pieces: Its analysed pieces. A group that has none has no row.
-- tokens: Length L, in frames.
-- types: Vocabulary size V.
-- entropy: Shannon entropy of the codewords in bits, to 12 places.
-- filling: Mean pitch classes in a token.
-- richness: Against this corpus's line for composers, as in composer_richness. Null if there is no line or it fits
--   perfectly.
-- published_richness: Against the paper's line: the R of `report --by`. A group of many composers tends to lie above
--   both lines.
-- rarefied_types: Expected types in settings.rarefaction_tokens tokens; null for shorter groups.
-- composers: Composers of those pieces.
-- @takes groups
-- @replace _group_members with _given_members
select
    pooled.value as name,
    pooled.pieces,
    pooled.tokens,
    pooled.types,
    pooled.entropy,
    pooled.filling,
    _richness(pooled.types, pooled.tokens, heaps_fit.log10_k, heaps_fit.alpha, heaps_fit.sigma_c) as richness,
    pooled.published_richness,
    pooled.rarefied_types,
    pooled.composers
from group_stats as pooled
inner join heaps_fit on heaps_fit.level = 'composers'
