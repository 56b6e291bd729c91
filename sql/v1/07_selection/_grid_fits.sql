-- How closely each piece's onsets keep to some even division of the beat.
-- An onset scores cos(2 pi d phase) against the division into d: 1 on a grid line and 0 on average if it
-- falls at random. The best division counts, so tuplets fit, and a few ornaments only dilute the mean.
--
-- @cached
with histogram as (
    select
        piece_id,
        2 * pi() * phase / beat_units as angle,
        onsets
    from _onset_phases
),

fits as (
    select
        histogram.piece_id,
        divisions.division,
        cast(sum(histogram.onsets) as bigint) as onsets,
        round(sum(histogram.onsets * cos(divisions.division * histogram.angle)) / sum(histogram.onsets), 9) as grid_fit
    from histogram
    cross join (values (1), (2), (3), (4), (5), (6), (7), (8), (12), (16)) as divisions (division)
    group by histogram.piece_id, divisions.division
),

ranked as (
    select
        *,
        row_number() over (partition by piece_id order by grid_fit desc, division asc) as place
    from fits
)

select
    piece_id,
    onsets,
    grid_fit,
    division,
    grid_fit < 0.5 as off_grid
from ranked
where place = 1
