-- Each dated piece's year and richness, once for the corpus and once for its composer, in the shape of _metric_pairs.
select
    scopes.scope as metric_x,
    case when scopes.scope = 'composer' then piece_richness.composer end as metric_y,
    cast(piece_richness.year as double) as x,
    piece_richness.richness as y
from piece_richness
cross join (values ('corpus'), ('composer')) as scopes (scope)
where piece_richness.year is not null and piece_richness.richness is not null
