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
with counts as (
    select
        _group_members.group_id as owner,
        piece_codeword_counts.codeword,
        cast(sum(piece_codeword_counts.tokens) as bigint) as tokens
    from piece_codeword_counts
    inner join _group_members on piece_codeword_counts.piece_id = _group_members.piece_id
    group by _group_members.group_id, piece_codeword_counts.codeword
),

catalogues as (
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
    _published_richness(sizes.types, sizes.tokens) as published_richness,
    rarefied.types as rarefied_types,
    catalogues.composers
from catalogues
inner join _vocabulary('counts') as sizes on catalogues.group_id = sizes.owner
left join _rarefaction('counts') as rarefied on catalogues.group_id = rarefied.owner
