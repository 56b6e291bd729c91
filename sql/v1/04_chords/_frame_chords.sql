-- The likeliest chord of each sounding frame. Its confidence is its share of all odds, in which the roots that are not
-- on the shortlist count with their chances. `bass_pitch` is the lowest note as the frame begins, or else in all of it,
-- if that is a tone of the chord.
--
-- @cached
with candidates as (
    select
        *,
        list_max(odds) as best_odds,
        list_sum(odds) - chance as gain
    from _chord_odds
),

-- Of equal odds, the root nearest above the lowest note wins, whatever the key.
best as (
    select
        piece_id,
        frame,
        min(bar_ordinal) as bar_ordinal,
        min(lowest) as lowest,
        min(lowest_at_start) as lowest_at_start,
        max_by(root * 16 + list_position(odds, best_odds), best_odds * (1 - 1e-9 * ((root + 132 - lowest) % 12)))
            as choice,
        max(best_odds) / (1 + sum(gain)) as confidence
    from candidates
    group by piece_id, frame
),

named as (
    select
        best.*,
        cast(best.choice // 16 as integer) as root,
        qualities.quality_id,
        _rotated(qualities.codeword, cast(12 - best.choice // 16 as integer) % 12) as codeword
    from best
    inner join _chord_qualities as qualities on best.choice % 16 = qualities.quality_id
)

select
    piece_id,
    frame,
    bar_ordinal,
    root,
    quality_id,
    codeword,
    case
        when codeword & (2048 >> (lowest_at_start % 12)) > 0 then lowest_at_start
        when codeword & (2048 >> (lowest % 12)) > 0 then lowest
    end as bass_pitch,
    cast(round(1000 * confidence) as integer) as thousandths
from named
