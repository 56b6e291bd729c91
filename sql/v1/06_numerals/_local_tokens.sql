-- Every frame, moved to C major or A minor from its local key.
select
    tones.piece_id,
    tones.frame,
    _rotated(case when settings.vocabulary = 'chords' then tones.codeword else tones.sounding end, keys.shift)
        as codeword
from _chord_tones as tones
inner join _frame_keys on tones.piece_id = _frame_keys.piece_id and tones.frame = _frame_keys.frame
inner join _spelled_keys as keys on _frame_keys.key_id = keys.key_id
cross join settings
