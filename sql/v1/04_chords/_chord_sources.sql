-- Whose chords each piece has. The analyst is null for the model, and the home key for chord symbols too.
select
    pieces.piece_id,
    ranked.analyst,
    ranked.home_key_id,
    ranked.is_automatic
from pieces
cross join settings
left join _ranked_analyses as ranked
    on pieces.piece_id = ranked.piece_id and ranked.place = 1 and settings.chords_from = 'labels'
