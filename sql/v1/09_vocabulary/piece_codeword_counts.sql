-- A type of an analysed piece.
--
-- piece_id: The piece.
-- composer: The composer's name.
-- codeword: The type, after transposition.
-- untransposed_codeword: The same type in the piece's own key; null while settings.transpose_to is local.
-- tokens: Frames of the piece that have it.
select
    _analysed.piece_id,
    _analysed.composer,
    _rotated(_type_counts.codeword, _analysed.shift) as codeword,
    _type_counts.codeword as untransposed_codeword,
    _type_counts.tokens
from _type_counts
inner join _analysed on _type_counts.piece_id = _analysed.piece_id
where _analysed.shift is not null
union all
select
    _analysed.piece_id,
    _analysed.composer,
    moved.codeword,
    null as untransposed_codeword,
    moved.tokens
from _counts_by_local_keys as moved
inner join _analysed on moved.piece_id = _analysed.piece_id
