-- The bit in a codeword of the note that lies so many semitones above C. In a codeword that was moved down to a tonic
-- or a root, it is that interval above the tonic or root.
create macro _note_bit(semitones) as 2048 >> semitones;

create macro _has_note(codeword, semitones) as codeword & _note_bit(semitones) > 0;

create macro _has_third(codeword) as _has_note(codeword, 3) or _has_note(codeword, 4);

-- Semitones from one pitch class up to another.
create macro _interval(lower_note, upper_note) as (upper_note + 12 - lower_note) % 12
