-- Twelve counts up to 31 travel in one number, five bits to a pitch class, so that one sum adds them all.
create macro _lane(pitch_class) as cast(1 as bigint) << (5 * pitch_class);

create macro _count(lanes, step) as cast((lanes >> (5 * step)) & 31 as double);

-- Each number is turned so that the root's count comes first, and then taken apart.
create macro _counts_from(packed, root) as flatten(list_transform(
    list_transform(packed, lambda one: (one >> (5 * root)) | ((one & (_lane(root) - 1)) << (60 - 5 * root))),
    lambda one: [
        _count(one, 0), _count(one, 1), _count(one, 2), _count(one, 3), _count(one, 4), _count(one, 5),
        _count(one, 6), _count(one, 7), _count(one, 8), _count(one, 9), _count(one, 10), _count(one, 11)
    ]
));

-- The sums over the `reach` chords before and after.
create macro _around(lanes, reach) as [
    sum(lanes) over (partition by piece_id order by place rows between reach preceding and 1 preceding),
    sum(lanes) over (partition by piece_id order by place rows between 1 following and reach following)
]
