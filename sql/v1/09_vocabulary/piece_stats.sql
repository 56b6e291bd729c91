-- An analysed piece and its vocabulary. Transposition changes these numbers only if it is by local keys.
--
-- piece_id: The piece.
-- path: Path relative to the folder given to ingest.
-- title: The piece's title.
-- composer: The composer's name.
-- year: Year of composition from the metadata file or the header, or else the composer's year.
-- tokens: Length L, in frames.
-- types: Vocabulary size V: distinct codewords.
-- entropy: Shannon entropy of the codewords in bits, to 12 places.
-- filling: Mean pitch classes in a token.
-- tonic: Tonic of its key, from 0 (C) to 11 (B).
-- mode: Either major or minor.
-- key_name: Tonic and mode, such as "G major".
-- header_title: The title in a score's header.
with counts as (
    select
        piece_id as owner,
        codeword,
        tokens
    from _counts_by_local_keys
    union all
    select
        _counts_by_chords.piece_id as owner,
        _counts_by_chords.codeword,
        _counts_by_chords.tokens
    from _counts_by_chords
    cross join settings
    where not settings.transpose or settings.transpose_to = 'piece'
)

select
    pieces.piece_id,
    pieces.path,
    pieces.title,
    pieces.composer,
    coalesce(pieces.year, _composer_years.year) as year,
    _piece_summaries.tokens,
    coalesce(moved.types, _piece_summaries.types) as types,
    coalesce(moved.entropy, _piece_summaries.entropy) as entropy,
    coalesce(moved.filling, _piece_summaries.filling) as filling,
    _analysed.tonic,
    _analysed.mode,
    _analysed.key_name,
    pieces.header_title
from _analysed
inner join pieces on _analysed.piece_id = pieces.piece_id
inner join _piece_summaries on _analysed.piece_id = _piece_summaries.piece_id
left join _vocabulary('counts') as moved on _analysed.piece_id = moved.owner
left join _composer_years on pieces.composer = _composer_years.composer
