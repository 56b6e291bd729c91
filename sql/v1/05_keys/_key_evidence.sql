-- What the model of local keys looks at for each chord, which ends at a barline or a rest: sets of counts, and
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
)

select
    piece_id,
    place,
    first_frame,
    frames,
    chords,
    -- Roots count only close by: from further off, they drown a song's short modulations.
    flatten([
        [
            _set('heard', heard),
            _set('major', major_root),
            _set('minor', minor_root),
            _set('dominant', dominant_root),
            _set('major home', major_home),
            _set('minor home', minor_home),
            _set('bass', _lane(bass)),
            _set('major -1', lag(major_root) over in_piece),
            _set('minor -1', lag(minor_root) over in_piece),
            _set('major +1', lead(major_root) over in_piece),
            _set('minor +1', lead(minor_root) over in_piece)
        ],
        _around('heard close', heard * weight, 3),
        _around('heard near', heard * weight, 10),
        _around('heard far', heard, 31),
        _around('major close', major_root * weight, 3),
        _around('minor close', minor_root * weight, 3),
        _around('dominant close', dominant_root * weight, 3)
    ]) as sets,
    -- Each is scaled to lie near 0.
    [
        _trait('chords in piece', ln(least(greatest(chords, 30), 2000)) - 5),
        _trait('pace of piece', 2 * ln(mean_frames) - 1),
        _trait('filling of piece', 2 * (mean_filling - 4)),
        _trait('confidence of piece', mean_thousandths / 250 - 3),
        _trait('place', 4 * place / chords - 2),
        _trait('from middle', abs(8 * place / chords - 4) - 2),
        _trait('from start', ln(least(place, 32)) - 3),
        _trait('from end', ln(least(chords - place + 1, 32)) - 3),
        _trait('length', ln(least(frames, 8)))
    ] as traits
from counted
window in_piece as (partition by piece_id order by place)
