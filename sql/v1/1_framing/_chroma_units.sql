-- The chroma, exactly: how long each pitch class sounds in each frame. Doubled notes add up.
select
    piece_id,
    frame,
    pitch_class,
    cast(sum(units) as bigint) as units,
    min(beat_units) as beat_units
from _note_shares
group by piece_id, frame, pitch_class
