-- Every key under each of its spellings, since an analyst's C# major is not written Db major. Moving a piece down by
-- `shift` semitones takes a major tonic to C and a minor one to A. `fifths` places the tonic on the line of fifths.
select
    pitch_class as tonic,
    'major' as mode,
    note_name || ' major' as key_name,
    pitch_class as shift,
    major_key_id as key_id,
    fifths
from _note_names
union all
select
    pitch_class as tonic,
    'minor' as mode,
    note_name || ' minor' as key_name,
    (pitch_class + 3) % 12 as shift,
    minor_key_id as key_id,
    fifths
from _note_names
