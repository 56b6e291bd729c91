-- The frames that take the place of those that sound.
--
-- @only-if vocabulary=chords
select
    _chord_tones.piece_id,
    _chord_tones.frame,
    _chord_tones.codeword
from _chord_tones
cross join settings
where settings.vocabulary = 'chords'
