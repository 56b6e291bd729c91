-- The local key of every frame.
select
    piece_id,
    key_id,
    unnest(generate_series(first_frame, first_frame + frames - 1)) as frame
from _key_spans
