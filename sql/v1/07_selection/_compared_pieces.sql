-- The pieces among which repeats are sought. Of two that match, the one of lower precedence is kept:
-- the longer, then the first by path.
select
    pieces.piece_id,
    pieces.path,
    pieces.composer,
    _candidates.tokens,
    -- Only pieces that agree in these counts, which no transposition changes, can be the same music.
    count(*) over (partition by _candidates.tokens, _piece_summaries.types, _piece_summaries.bits_set) as lookalikes,
    row_number() over (order by _candidates.tokens desc, pieces.path asc, pieces.location asc) as precedence
from _candidates
inner join pieces on _candidates.piece_id = pieces.piece_id
inner join _piece_summaries on _candidates.piece_id = _piece_summaries.piece_id
where _candidates.exclusion is null
