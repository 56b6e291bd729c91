-- Jensen-Shannon distance between the codeword frequencies of two composers, listed in both directions.
--
-- composer: One composer.
-- other_composer: The other.
-- distance: Square root of the divergence in bits: 0 for equal frequencies, 1 for no type in common.
with overlaps_in_bits as (
    select
        one.composer,
        other.composer as other_composer,
        sum(_overlap(one.share, other.share)) as overlap
    from composer_codeword_counts as one
    inner join composer_codeword_counts as other on one.codeword = other.codeword and one.composer < other.composer
    group by one.composer, other.composer
)

select
    one.composer,
    other.composer as other_composer,
    _distance(overlaps_in_bits.overlap) as distance
from composer_stats as one
inner join composer_stats as other on one.composer <> other.composer
left join overlaps_in_bits
    on
        least(one.composer, other.composer) = overlaps_in_bits.composer
        and greatest(one.composer, other.composer) = overlaps_in_bits.other_composer
