-- How much of a composer's vocabulary is modulation, and how much is chords: its size with each piece moved by its
-- own key, and with each frame moved by its local key. Neither depends on settings.transpose or transpose_to.
--
-- composer: The composer's name.
-- tokens: Length L.
-- types: Vocabulary size V by the keys of the pieces.
-- local_types: V by local keys: the chords that remain without modulation.
-- modulation_share: The part of V that modulation adds, 1 - local_types / types.
-- published_richness: Richness on the paper's scale, from types.
-- local_richness: The same from local_types.
-- modulations_per_100_frames: Changes of local key within pieces. The model misses short ones.
with by_piece as (
    select
        _analysed.composer,
        cast(sum(_type_counts.tokens) as bigint) as tokens,
        count(distinct _rotated(_type_counts.codeword, _keys.shift)) as types
    from _type_counts
    inner join _analysed on _type_counts.piece_id = _analysed.piece_id
    inner join _keys on _analysed.key_name = _keys.key_name
    group by _analysed.composer
),

by_frame as (
    select
        _analysed.composer,
        count(distinct _local_counts.codeword) as types
    from _local_counts
    inner join _analysed on _local_counts.piece_id = _analysed.piece_id
    group by _analysed.composer
),

changes as (
    select
        _analysed.composer,
        count(*) - count(distinct _key_spans.piece_id) as modulations
    from _key_spans
    inner join _analysed on _key_spans.piece_id = _analysed.piece_id
    group by _analysed.composer
)

select
    by_piece.composer,
    by_piece.tokens,
    by_piece.types,
    by_frame.types as local_types,
    1 - by_frame.types / by_piece.types as modulation_share,
    _published_richness(by_piece.types, by_piece.tokens) as published_richness,
    _published_richness(by_frame.types, by_piece.tokens) as local_richness,
    100 * changes.modulations / by_piece.tokens as modulations_per_100_frames
from by_piece
inner join by_frame on by_piece.composer = by_frame.composer
inner join changes on by_piece.composer = changes.composer
