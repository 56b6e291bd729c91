-- How much richer the pieces in one kind of beat are than the same composers' pieces in a shorter one.
-- A composer weighs as much as their difference is precise, so `weight` is one over the gap's variance.
with cells as (
    select
        piece_richness.composer,
        _main_meters.beats,
        min(_main_meters.denominator) as denominator,
        count(*) as pieces,
        count(case when _main_meters.is_compound then 1 end) as compound_pieces,
        avg(piece_richness.richness) as richness
    from piece_richness
    inner join _main_meters on piece_richness.piece_id = _main_meters.piece_id
    where piece_richness.richness is not null
    group by piece_richness.composer, _main_meters.beats
),

pairs as (
    select
        longer.beats as longer_beats,
        shorter.beats as shorter_beats,
        shorter.compound_pieces,
        longer.pieces + shorter.pieces as pieces,
        longer.richness - shorter.richness as gap,
        longer.pieces * shorter.pieces / (longer.pieces + shorter.pieces) as weight
    from cells as longer
    inner join cells as shorter on longer.composer = shorter.composer and longer.denominator < shorter.denominator
)

select
    longer_beats,
    shorter_beats,
    cast(sum(pieces) as bigint) as pieces,
    cast(sum(compound_pieces) as bigint) as compound_pieces,
    sum(gap * weight) / sum(weight) as gap,
    sum(weight) as weight
from pairs
group by longer_beats, shorter_beats
