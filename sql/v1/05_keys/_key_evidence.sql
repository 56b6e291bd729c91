-- What the model of local keys looks at for each chord, which ends at a barline or a rest: 23 sets of counts, and nine
-- traits of the piece and the place, by which it tells a chorale from a sonata, and an ending from a middle.
with islands as (
    select
        _frame_chords.*,
        qualities.quality,
        qualities.third,
        qualities.fifth,
        frame - row_number() over (partition by piece_id, bar_ordinal, root, qualities.quality order by frame) as island
    from _frame_chords
    inner join _chord_qualities as qualities on _frame_chords.quality_id = qualities.quality_id
    where _frame_chords.label_key_id is null
),

held as (
    select
        piece_id,
        root,
        third = 4 and fifth = 7 as is_major,
        third = 3 and fifth = 7 as is_minor,
        quality = 'dominant seventh' as is_dominant,
        min(frame) as first_frame,
        count(*) as frames,
        least(count(*), 3) as weight,
        min_by(bass, frame) as bass,
        bit_or(sounding) as sounding,
        avg(thousandths) as thousandths,
        row_number() over (partition by piece_id order by min(frame)) as place
    from islands
    group by piece_id, bar_ordinal, root, quality, third, fifth, island
),

spread as (
    select
        codeword,
        cast(sum(((codeword >> (11 - shift)) & 1) * _lane(shift)) as bigint) as heard
    from _rotations
    group by codeword
),

counted as (
    select
        held.*,
        spread.heard,
        case when is_major then _lane(root) else 0 end as major_root,
        case when is_minor then _lane(root) else 0 end as minor_root,
        case when is_dominant then _lane(root) else 0 end as dominant_root,
        case when _model_keys.key_id < 12 then _lane(_model_keys.key_id) else 0 end as major_home,
        case when _model_keys.key_id < 12 then 0 else _lane(_model_keys.key_id - 12) end as minor_home,
        count(*) over whole as chords,
        avg(frames) over whole as mean_frames,
        avg(bit_count(sounding)) over whole as mean_filling,
        avg(thousandths) over whole as mean_thousandths
    from held
    inner join spread on held.sounding = spread.codeword
    inner join _model_keys on held.piece_id = _model_keys.piece_id
    window
        whole as (partition by held.piece_id order by place rows between unbounded preceding and unbounded following)
),

-- Roots count only close by: from further off, they drown a song's short modulations.
summed as (
    select
        *,
        flatten([
            [
                lag(major_root) over in_piece, lag(minor_root) over in_piece,
                lead(major_root) over in_piece, lead(minor_root) over in_piece
            ],
            _around(heard * weight, 3), _around(heard * weight, 10), _around(heard, 31),
            _around(major_root * weight, 3), _around(minor_root * weight, 3), _around(dominant_root * weight, 3)
        ]) as sums
    from counted
    window in_piece as (partition by piece_id order by place)
)

select
    piece_id,
    place,
    first_frame,
    frames,
    chords,
    flatten([
        [heard, major_root, minor_root, dominant_root, major_home, minor_home, _lane(bass)],
        list_transform(sums, lambda one: cast(coalesce(one, 0) as bigint))
    ]) as sets,
    -- Each is scaled to lie near 0.
    [
        ln(least(greatest(chords, 30), 2000)) - 5,
        2 * ln(mean_frames) - 1,
        2 * (mean_filling - 4),
        mean_thousandths / 250 - 3,
        4 * place / chords - 2,
        abs(8 * place / chords - 4) - 2,
        ln(least(place, 32)) - 3,
        ln(least(chords - place + 1, 32)) - 3,
        ln(least(frames, 8))
    ] as traits
from summed
