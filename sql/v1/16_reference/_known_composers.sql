-- Composers to hold a small corpus against, on the paper's scale: each preset's reference composers, and those of the
-- paper for whom it prints L and V.
select
    preset as source,
    composer,
    year,
    tokens,
    types,
    _published_richness(types, tokens) as published_richness
from reference_composers
union all
select
    'published' as source,
    composer,
    _working_year(birth, death) as year,
    tokens,
    types,
    _published_richness(types, tokens) as published_richness
from published_composers
