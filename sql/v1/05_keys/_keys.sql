-- The 24 keys. Moving a piece down by `shift` semitones takes a major tonic to C and a minor one to A.
-- `fifths` places the tonic, as it is spelled, on the line of fifths.
select
    pitch_class as tonic,
    'major' as mode,
    major_tonic || ' major' as key_name,
    pitch_class as shift,
    pitch_class as key_id,
    (7 * pitch_class + 5) % 12 - 5 as fifths
from _pitch_classes
union all
select
    pitch_class as tonic,
    'minor' as mode,
    minor_tonic || ' minor' as key_name,
    (pitch_class + 3) % 12 as shift,
    pitch_class + 12 as key_id,
    (7 * pitch_class + 3) % 12 - 3 as fifths
from _pitch_classes
