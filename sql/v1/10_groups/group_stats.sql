-- The analysed pieces that share a tag's value, and their vocabulary pooled as a composer's is.
--
-- tag: As in piece_tags.
-- value: Its value.
-- pieces: Analysed pieces that have it.
-- tokens: Length L, in frames.
-- types: Vocabulary size V.
-- entropy: Shannon entropy of the codewords in bits, to 12 places.
-- filling: Mean pitch classes in a token.
-- published_richness: Against the paper's line for composers. A group of many composers tends to lie above it.
-- rarefied_types: Expected types in settings.rarefaction_tokens tokens; null for shorter groups.
-- composers: Composers of those pieces.
-- @reading _group_counts for _composer_counts
with catalogues as (
    select
        _group_members.group_id,
        _group_members.tag,
        _group_members.value,
        count(*) as pieces,
        count(distinct pieces.composer) as composers
    from _group_members
    inner join pieces on _group_members.piece_id = pieces.piece_id
    group by _group_members.group_id, _group_members.tag, _group_members.value
)

select
    catalogues.tag,
    catalogues.value,
    catalogues.pieces,
    sizes.tokens,
    sizes.types,
    sizes.entropy,
    sizes.filling,
    (log10(sizes.types) - paper.log10_k - paper.alpha * log10(sizes.tokens)) / paper.sigma_c as published_richness,
    rarefied.types as rarefied_types,
    catalogues.composers
from catalogues
inner join _vocabularies as sizes on catalogues.group_id = sizes.composer
left join _rarefaction as rarefied on catalogues.group_id = rarefied.composer
cross join _published_scale as paper
