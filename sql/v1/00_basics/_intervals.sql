-- How many pairs of a codeword's pitch classes lie 1 to 6 semitones apart. Turning by a tritone meets each pair twice.
create macro _intervals(codeword, semitones) as bit_count(codeword & _rotated(codeword, semitones)) >> (semitones // 6)
