-- Transposition: a codeword moved down by `shift` semitones, from 0 to 11. Down is left, as C is the highest bit.
-- Times 4097 writes the twelve bits twice, so that any twelve in a row are a rotation.
create macro _rotated(codeword, shift) as ((codeword * 4097) >> (12 - shift)) & 4095
