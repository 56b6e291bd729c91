-- The twelve pitch classes, with their bit in a codeword and their usual spellings.
select
    pitch_class,
    2048 >> pitch_class as bit_value,
    note_name,
    major_tonic,
    minor_tonic
from (
    values
    (0, 'C', 'C', 'C'),
    (1, 'C#', 'Db', 'C#'),
    (2, 'D', 'D', 'D'),
    (3, 'D#', 'Eb', 'Eb'),
    (4, 'E', 'E', 'E'),
    (5, 'F', 'F', 'F'),
    (6, 'F#', 'F#', 'F#'),
    (7, 'G', 'G', 'G'),
    (8, 'G#', 'Ab', 'G#'),
    (9, 'A', 'A', 'A'),
    (10, 'A#', 'Bb', 'Bb'),
    (11, 'B', 'B', 'B')
) as spellings (pitch_class, note_name, major_tonic, minor_tonic)
