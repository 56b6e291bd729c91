-- The cadences of each analysed piece, by the best of its analyses that marks any, with the frame that each falls in.
with chosen as (
    select
        ranked.piece_id,
        min_by(ranked.analyst, ranked.place) as analyst
    from _ranked_analyses as ranked
    inner join _analysed on ranked.piece_id = _analysed.piece_id
    where ranked.has_cadences
    group by ranked.piece_id
)

select
    labels.*,
    cast(
        (spans.origin + labels.tick * spans.units_per_tick) // _frame_units(spans.beat_units, settings.frame_beats)
        as integer
    ) as frame
from _label_places as labels
inner join chosen on labels.piece_id = chosen.piece_id and labels.analyst = chosen.analyst
inner join _beat_spans as spans
    on labels.piece_id = spans.piece_id and labels.tick >= spans.start_tick and labels.tick < spans.end_tick
cross join settings
where labels.cadence <> ''
