-- A trait of the frame before, of this one, and of the two after.
create macro _beside(label, amount) as [
    _trait(label || ' -1', lag(amount) over (partition by piece_id order by frame)),
    _trait(label, amount),
    _trait(label || ' +1', lead(amount) over (partition by piece_id order by frame)),
    _trait(label || ' +2', first_value(amount) over (
        partition by piece_id order by frame rows between 2 following and 2 following
    ))
];

-- An interval as a trait, from -2 for an octave down to 2.
create macro _leap(label, semitones) as _trait(label, least(greatest(coalesce(semitones, 0), -12), 12) / 6)
