-- The means of each composer's pieces, with written and estimated spellings apart.
select
    rich.composer,
    rich.year,
    piece_fifths.is_spelled,
    count(*) as pieces,
    avg(piece_fifths.spellings) as spellings,
    avg(piece_fifths.span) as span,
    avg(piece_fifths.center) as center,
    avg(piece_fifths.spread) as spread,
    rich.richness
from piece_fifths
inner join _analysed on piece_fifths.piece_id = _analysed.piece_id
inner join composer_richness as rich on _analysed.composer = rich.composer
group by rich.composer, rich.year, rich.richness, piece_fifths.is_spelled
