-- The name of a place on the line of fifths, on which F is -1, C is 0 and F# is 6.
create macro _spelled(fifths) as
substring('FCGDAEB', (fifths + 22) % 7 + 1, 1)
|| repeat('#', greatest((fifths + 22) // 7 - 3, 0)) || repeat('b', greatest(3 - (fifths + 22) // 7, 0))
