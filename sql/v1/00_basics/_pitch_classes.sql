-- The twelve pitch classes, with their bit in a codeword. The names are those from F to A#, which have no flat.
select
    pitch_class,
    _note_bit(pitch_class) as bit_value,
    note_name
from _note_names
where fifths between -1 and 10
