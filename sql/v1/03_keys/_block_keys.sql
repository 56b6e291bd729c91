-- The key of each block of four frames: the likeliest by a multinomial logistic model of _local_features, once the
-- probabilities are added up over the four blocks on either side.
--
-- @cached
with weights as (
    select
        key_id,
        pitch_class,
        max(case when feature = 'near' then weight end) as near,
        max(case when feature = 'earlier' then weight end) as earlier,
        max(case when feature = 'later' then weight end) as later,
        max(case when feature = 'wide' then weight end) as wide,
        max(case when feature = 'major_triad' then weight end) as major_triad,
        max(case when feature = 'minor_triad' then weight end) as minor_triad,
        max(case when feature = 'seventh' then weight end) as seventh,
        max(case when feature = 'major_home' then weight end) as major_home,
        max(case when feature = 'minor_home' then weight end) as minor_home
    from _rotated_weights
    where model = 'local'
    group by key_id, pitch_class
),

-- A row for each tonic, with both modes side by side, halves the rows that are grouped and sorted.
odds as (
    select
        seen.piece_id,
        seen.block,
        major.key_id as tonic,
        exp(sum(
            seen.near * major.near + seen.earlier * major.earlier + seen.later * major.later + seen.wide * major.wide
            + seen.major_triad * major.major_triad + seen.minor_triad * major.minor_triad
            + seen.seventh * major.seventh + seen.major_home * major.major_home + seen.minor_home * major.minor_home
        )) as major_odds,
        exp(sum(
            seen.near * minor.near + seen.earlier * minor.earlier + seen.later * minor.later + seen.wide * minor.wide
            + seen.major_triad * minor.major_triad + seen.minor_triad * minor.minor_triad
            + seen.seventh * minor.seventh + seen.major_home * minor.major_home + seen.minor_home * minor.minor_home
        )) as minor_odds
    from weights as major
    inner join weights as minor on major.key_id + 12 = minor.key_id and major.pitch_class = minor.pitch_class
    inner join _local_features as seen on major.pitch_class = seen.pitch_class
    group by seen.piece_id, seen.block, major.key_id
),

totals as (
    select
        *,
        sum(major_odds + minor_odds) over (partition by piece_id, block) as all_odds
    from odds
),

-- In whole millionths, so that the order of summation cannot matter.
smoothed as (
    select
        piece_id,
        block,
        tonic,
        sum(floor(1e6 * major_odds / all_odds)) over nearby as major_support,
        sum(floor(1e6 * minor_odds / all_odds)) over nearby as minor_support
    from totals
    window nearby as (partition by piece_id, tonic order by block rows between 4 preceding and 4 following)
)

select
    piece_id,
    block,
    -- The most support, and of equals the lowest key.
    23 - cast(max(greatest(major_support * 24 + 23 - tonic, minor_support * 24 + 11 - tonic)) as integer) % 24 as key_id
from smoothed
group by piece_id, block
