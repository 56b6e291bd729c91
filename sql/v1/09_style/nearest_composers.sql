-- Each composer's five nearest neighbours among the 200 longest composers, by the distance of composer_distances.
-- The cut keeps its cost in proportion to the number of composers.
--
-- composer: The composer's name.
-- rank: From 1 for the nearest; a tie goes by name.
-- other_composer: The neighbour.
-- distance: From 0 for equal frequencies to 1 for no type in common.
-- @large
with composers_by_length as (
    select
        composer,
        cast(row_number() over (order by tokens desc, composer asc) as integer) as place
    from _vocabularies
),

shares as (
    select
        composers_by_length.place,
        counts.codeword,
        counts.share,
        counts.share * log2(counts.share) as log_mass
    from composer_codeword_counts as counts
    inner join composers_by_length on counts.composer = composers_by_length.composer
),

-- The distance is symmetric, so each pair is worked out once.
overlaps_in_bits as (
    select
        shorter.place as shorter_place,
        longer.place as longer_place,
        sum(
            (shorter.share + longer.share) * log2(shorter.share + longer.share) - shorter.log_mass - longer.log_mass
        ) / 2 as overlap
    from shares as shorter
    inner join shares as longer on shorter.codeword = longer.codeword and shorter.place > longer.place
    where longer.place <= 200
    group by shorter.place, longer.place
),

distances as (
    select
        own.composer,
        other.composer as other_composer,
        sqrt(abs(round(1 - coalesce(overlaps_in_bits.overlap, 0), 13))) as distance
    from composers_by_length as own
    inner join composers_by_length as other on own.place <> other.place and other.place <= 200
    left join overlaps_in_bits
        on
            greatest(own.place, other.place) = overlaps_in_bits.shorter_place
            and least(own.place, other.place) = overlaps_in_bits.longer_place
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
