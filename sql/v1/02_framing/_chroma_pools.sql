-- The chroma, summed only as far as binarization needs. A share above the threshold sets its bit whatever else
-- sounds, so all such shares of a frame go into one pool. The short ones add up in a pool for each pitch class.
-- That leaves far fewer groups than `chromas` has. Pools made for one threshold serve every lower one too.
--
-- @large
with shares as (
    select
        _note_shares.*,
        case
            when _note_shares.units <= (_threshold.ten_thousandths * _note_shares.beat_units) // 10000
                then _note_shares.pitch_class
        end as short_pitch_class
    from _note_shares
    cross join _threshold
)

select
    piece_id,
    frame,
    bit_or(2048 >> pitch_class) as bits,
    cast(sum(units) as bigint) as units,
    min(beat_units) as beat_units
from shares
group by piece_id, frame, short_pitch_class
