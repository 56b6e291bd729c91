-- How far an analysed piece's vocabulary lies above the Heaps line for pieces, in units of that fit's sigma_c.
--
-- piece_id: The piece.
-- path: Path relative to the folder given to ingest.
-- composer: The composer's name.
-- year: Year of composition; null if neither the metadata nor the header gives one.
-- tokens: Length L.
-- types: Vocabulary size V.
-- richness: Mean 0 and deviation 1 over the corpus. Null if there is no line or it fits perfectly.
select
    pieces.piece_id,
    pieces.path,
    pieces.composer,
    pieces.year,
    piece_stats.tokens,
    piece_stats.types,
    _richness(piece_stats.types, piece_stats.tokens, heaps_fit.log10_k, heaps_fit.alpha, heaps_fit.sigma_c) as richness
from piece_stats
inner join pieces on piece_stats.piece_id = pieces.piece_id
cross join heaps_fit
where heaps_fit.level = 'pieces'
