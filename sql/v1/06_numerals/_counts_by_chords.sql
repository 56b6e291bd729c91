-- The counts that take the place of those of what sounds.
--
-- @only-if vocabulary=chords
select _chord_counts.*
from _chord_counts
cross join settings
where settings.vocabulary = 'chords'
