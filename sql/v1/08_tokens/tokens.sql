-- A frame of an analysed piece, moved to C major or A minor unless settings.transpose is off.
-- It is moved from the piece's key or, with settings.transpose_to, from its local key.
--
-- piece_id: The piece.
-- frame: The frame, counted from 0 at tick 0.
-- codeword: A bit for each pitch class above the threshold: C is 2048, B is 1, silence is 0. With
--   settings.vocabulary set to chords, a bit for each tone of the frame's chord.
with untransposed as (
    select _frames.*
    from _frames
    cross join settings
    where settings.vocabulary = 'codewords'
    union all
    select * from _frames_by_chords
)

select
    untransposed.piece_id,
    untransposed.frame,
    _rotated(untransposed.codeword, _analysed.shift) as codeword
from untransposed
inner join _analysed on untransposed.piece_id = _analysed.piece_id
where _analysed.shift is not null
union all
select _tokens_by_local_keys.*
from _tokens_by_local_keys
inner join _analysed on _tokens_by_local_keys.piece_id = _analysed.piece_id
