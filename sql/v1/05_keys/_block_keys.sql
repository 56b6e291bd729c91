-- The key of each block of four frames, by a multinomial logistic model. It weighs _local_features in four stretches
-- around the block, and its probabilities are then smoothed over the blocks on either side.
--
-- @cached
with weights as (
    -- A weight's feature is named for its stretch too, as in "earlier dominant".
    select
        key_id,
        pitch_class,
        split_part(feature, ' ', 2) as feature,
        sum(case when feature like 'near %' then weight else 0 end) as near,
        sum(case when feature like 'earlier %' then weight else 0 end) as earlier,
        sum(case when feature like 'later %' then weight else 0 end) as later,
        sum(case when feature like 'wide %' then weight else 0 end) as wide
    from _rotated_weights
    where model = 'local'
    group by key_id, pitch_class, split_part(feature, ' ', 2)
),

evidence as (
    select
        seen.piece_id,
        seen.block,
        weights.key_id,
        sum(seen.value * weights.near) as near,
        sum(seen.value * weights.earlier) as earlier,
        sum(seen.value * weights.later) as later,
        sum(seen.value * weights.wide) as wide
    from _local_features as seen
    inner join weights on seen.feature = weights.feature and seen.pitch_class = weights.pitch_class
    group by seen.piece_id, seen.block, weights.key_id
),

odds as (
    select
        piece_id,
        block,
        key_id,
        exp(
            avg(near) over (partition by piece_id, key_id order by block rows between 1 preceding and 1 following)
            + avg(earlier) over (partition by piece_id, key_id order by block rows between 4 preceding and current row)
            + avg(later) over (partition by piece_id, key_id order by block rows between current row and 4 following)
            + avg(wide) over (partition by piece_id, key_id order by block rows between 12 preceding and 12 following)
        ) as odds
    from evidence
),

-- In whole ten-thousandths, so that the order of summation cannot matter.
chances as (
    select
        piece_id,
        block,
        key_id,
        floor(1e4 * odds / sum(odds) over (partition by piece_id, block)) as chance
    from odds
),

smoothed as (
    select
        piece_id,
        block,
        key_id,
        2 * sum(chance) over nearby + sum(chance) over around as support
    from chances
    where chance >= 10
    window
        nearby as (partition by piece_id, key_id order by block range between 3 preceding and 3 following),
        around as (partition by piece_id, key_id order by block range between 8 preceding and 8 following)
)

select
    piece_id,
    block,
    -- The most support, and of equals the lowest key.
    23 - cast(max(support * 24 + 23 - key_id) as integer) % 24 as key_id
from smoothed
group by piece_id, block
