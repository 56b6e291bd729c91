-- Each composer's five nearest neighbours among the 200 longest composers, by the distance of composer_distances.
-- The cut keeps its cost in proportion to the number of composers.
--
-- composer: The composer's name.
-- rank: From 1 for the nearest; a tie goes by name.
-- other_composer: The neighbour.
-- distance: From 0 for equal frequencies to 1 for no type in common.

-- A number is quicker to group by than a name.
with longest as (
    select
        composer,
        cast(row_number() over (order by composer) as integer) as number
    from _vocabularies
    order by tokens desc, composer asc
    limit 200
),

theirs as (
    select
        longest.number,
        composer_codeword_counts.codeword,
        composer_codeword_counts.share
    from composer_codeword_counts
    inner join longest on composer_codeword_counts.composer = longest.composer
),

overlaps_in_bits as (
    select
        own.composer,
        theirs.number,
        sum(_overlap(own.share, theirs.share)) as overlap
    from composer_codeword_counts as own
    inner join theirs on own.codeword = theirs.codeword
    group by own.composer, theirs.number
),

distances as (
    select
        _vocabularies.composer,
        longest.composer as other_composer,
        _distance(overlaps_in_bits.overlap) as distance
    from _vocabularies
    inner join longest on _vocabularies.composer <> longest.composer
    left join overlaps_in_bits
        on _vocabularies.composer = overlaps_in_bits.composer and longest.number = overlaps_in_bits.number
),

ranked as (
    select
        composer,
        cast(row_number() over (partition by composer order by distance, other_composer) as bigint) as rank,
        other_composer,
        distance
    from distances
)

select * from ranked
where rank <= 5
