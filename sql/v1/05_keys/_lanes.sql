-- Twelve counts up to 31 travel in one number, five bits to a pitch class, so that one sum adds them all.
create macro _lane(pitch_class) as cast(1 as bigint) << (5 * pitch_class);

create macro _counts(packed) as flatten(list_transform(
    packed,
    lambda lanes: list_transform(generate_series(0, 11), lambda step: cast((lanes >> (5 * step)) & 31 as double))
));

-- The sums over the `reach` chords before and after.
create macro _around(label, lanes, reach) as [
    _set(
        label || ' before',
        sum(lanes) over (partition by piece_id order by place rows between reach preceding and 1 preceding)
    ),
    _set(
        label || ' after',
        sum(lanes) over (partition by piece_id order by place rows between 1 following and reach following)
    )
]
