-- The 24 keys. Moving a piece down by `shift` semitones takes a major tonic to C and a minor one to A.
select
    pitch_class as tonic,
    'major' as mode,
    major_tonic || ' major' as key_name,
    pitch_class as shift,
    pitch_class as key_id
from _pitch_classes
union all
select
    pitch_class as tonic,
    'minor' as mode,
    minor_tonic || ' minor' as key_name,
    (pitch_class + 3) % 12 as shift,
    pitch_class + 12 as key_id
from _pitch_classes
