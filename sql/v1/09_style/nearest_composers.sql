-- Each composer's five nearest neighbours among the 200 longest composers, by the distance of composer_distances.
-- The cut keeps its cost in proportion to the number of composers.
--
-- composer: The composer's name.
-- rank: From 1 for the nearest; a tie goes by name.
-- other_composer: The neighbour.
-- distance: From 0 for equal frequencies to 1 for no type in common.
-- @large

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
        composer_codeword_counts.share,
        composer_codeword_counts.share * log2(composer_codeword_counts.share) as log_mass
    from composer_codeword_counts
    inner join longest on composer_codeword_counts.composer = longest.composer
),

shares as (
    select
        *,
        share * log2(share) as log_mass
    from composer_codeword_counts
),

overlaps_in_bits as (
    select
        own.composer,
        theirs.number,
        sum((own.share + theirs.share) * log2(own.share + theirs.share) - own.log_mass - theirs.log_mass) / 2 as overlap
    from shares as own
    inner join theirs on own.codeword = theirs.codeword
    group by own.composer, theirs.number
),

distances as (
    select
        _vocabularies.composer,
        longest.composer as other_composer,
        sqrt(abs(round(1 - coalesce(overlaps_in_bits.overlap, 0), 13))) as distance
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
