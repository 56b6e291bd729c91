-- Twelve counts up to 31 travel in one number, five bits to a pitch class, so that one sum adds them all.
create macro _lane(pitch_class) as cast(1 as bigint) << (5 * pitch_class);

create macro _counts_from(packed, root) as
flatten(list_transform(packed, lambda one: list_transform(
    generate_series(0, 11), lambda step: cast((one >> (5 * ((root + step) % 12))) & 31 as double)
)));

-- The sums over the 3, 10 and 31 chords on either side. In the first two a chord counts for up to three frames.
create macro _around(lanes) as [
    sum(lanes * least(frames, 3)) over (partition by piece_id order by place rows between 3 preceding and 1 preceding),
    sum(lanes * least(frames, 3)) over (partition by piece_id order by place rows between 1 following and 3 following),
    sum(lanes * least(frames, 3)) over (partition by piece_id order by place rows between 10 preceding and 1 preceding),
    sum(lanes * least(frames, 3)) over (partition by piece_id order by place rows between 1 following and 10 following),
    sum(lanes) over (partition by piece_id order by place rows between 31 preceding and 1 preceding),
    sum(lanes) over (partition by piece_id order by place rows between 1 following and 31 following)
]
