-- For each onset of a piece that lacks spellings: the place on the line of fifths around which its notes are spelled,
-- and the pitches of the next two that are no repeats, as bits.
-- Each pitch class is a direction on the circle of fifths. The mean
-- direction nearby gives the place, but for whole turns; those are settled by a wider stretch, and by the piece.
with directions as (
    -- Whole numbers add up alike in any order.
    select
        codewords.codeword,
        count(*) as size,
        cast(sum(round(1000 * cos(pi() * 7 * pitch_classes.pitch_class / 6))) as integer) as x,
        cast(sum(round(1000 * sin(pi() * 7 * pitch_classes.pitch_class / 6))) as integer) as y
    from (select unnest(generate_series(1, 4095)) as codeword) as codewords
    inner join _pitch_classes as pitch_classes on _has_note(codewords.codeword, pitch_classes.pitch_class)
    group by codewords.codeword
),

onsets as (
    select
        piece_id,
        tick,
        bit_or(_note_bit(pitch % 12)) as codeword,
        bit_or(cast(1 as bigint) << (pitch % 60)) as pitches,
        bool_or(written_fifths is null) as lacks_spelling
    from _every_note
    where not is_percussion
    group by piece_id, tick
),

totals as (
    select
        onsets.piece_id,
        onsets.tick,
        case when onsets.codeword <> lag(onsets.codeword) over in_time then onsets.pitches end as new_pitches,
        onsets.codeword,
        onsets.lacks_spelling,
        directions.x,
        directions.y,
        directions.size
    from onsets
    inner join directions on onsets.codeword = directions.codeword
    window in_time as (partition by onsets.piece_id order by onsets.tick)
),

means as (
    select
        piece_id,
        tick,
        codeword,
        lacks_spelling,
        sum(x) over closest / sum(size) over closest + sum(x) over near / sum(size) over near
        + sum(x) over widest / sum(size) over widest as near_x,
        sum(y) over closest / sum(size) over closest + sum(y) over near / sum(size) over near
        + sum(y) over widest / sum(size) over widest as near_y,
        sum(x) over wide / sum(size) over wide as wide_x,
        sum(y) over wide / sum(size) over wide as wide_y,
        sum(x) over whole / sum(size) over whole as piece_x,
        sum(y) over whole / sum(size) over whole as piece_y,
        coalesce(first_value(new_pitches ignore nulls) over ahead, 0) as next_pitches,
        coalesce(nth_value(new_pitches, 2 ignore nulls) over ahead, 0) as later_pitches
    from totals
    window
        ahead as (partition by piece_id order by tick rows between 1 following and 16 following),
        closest as (partition by piece_id order by tick rows between 2 preceding and 2 following),
        near as (partition by piece_id order by tick rows between 8 preceding and 8 following),
        wide as (partition by piece_id order by tick rows between 16 preceding and 16 following),
        widest as (partition by piece_id order by tick rows between 32 preceding and 32 following),
        whole as (partition by piece_id order by tick rows between unbounded preceding and unbounded following)
),

-- D, at 2, is the middle of the white keys.
of_piece as (
    select
        *,
        _nearest_spelling(atan2(piece_y, piece_x) * 6 / pi(), 2.25) as piece_center,
        atan2(wide_y + 0.5 * piece_y, wide_x + 0.5 * piece_x) * 6 / pi() as wide_place,
        atan2(near_y + 0.6 * piece_y, near_x + 0.6 * piece_x) * 6 / pi() as near_place
    from means
    where lacks_spelling
),

of_stretch as (
    select
        *,
        _nearest_spelling(wide_place, 0.1 * piece_center + 1.575) as wide_center
    from of_piece
)

select
    piece_id,
    tick,
    0.64 * _nearest_spelling(near_place, wide_center) + 0.18 * piece_center + 0.82 as center,
    codeword,
    next_pitches,
    later_pitches
from of_stretch
