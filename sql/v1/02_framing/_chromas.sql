-- The chroma: for each frame and pitch class, the summed length of its notes. Doubled notes add up.
select
    piece_id,
    frame,
    pitch_class,
    cast(sum(units) as bigint) as units
from _note_shares
group by piece_id, frame, pitch_class
