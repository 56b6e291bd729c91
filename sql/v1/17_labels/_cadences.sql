-- The cadences of each analysed piece, by the best of its analyses that marks any.
with chosen as (
    select
        ranked.piece_id,
        min_by(ranked.analyst, ranked.place) as analyst
    from _ranked_analyses as ranked
    inner join _analysed on ranked.piece_id = _analysed.piece_id
    where ranked.has_cadences
    group by ranked.piece_id
)

select labels.*
from _label_places as labels
inner join chosen on labels.piece_id = chosen.piece_id and labels.analyst = chosen.analyst
where labels.cadence <> ''
