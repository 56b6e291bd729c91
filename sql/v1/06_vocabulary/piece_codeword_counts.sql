-- A type of an analysed piece.
--
-- piece_id: The piece.
-- composer: The composer's name.
-- codeword: The type, after transposition.
-- untransposed_codeword: The same type in the piece's own key.
-- tokens: Frames of the piece that have it.
select
    _analysed.piece_id,
    _analysed.composer,
    ((_piece_counts.codeword * 4097) >> (12 - _analysed.shift)) & 4095 as codeword,
    _piece_counts.codeword as untransposed_codeword,
    _piece_counts.tokens
from _piece_counts
inner join _analysed on _piece_counts.piece_id = _analysed.piece_id
