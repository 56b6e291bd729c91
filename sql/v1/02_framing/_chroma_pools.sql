-- The chroma, summed only as far as binarization needs. A share above the threshold sets its bit whatever else
-- sounds, so all such shares of a frame go into one pool. The short ones add up in a pool for each pitch class.
-- That leaves far fewer groups than `chromas` has. Pools made for one threshold serve every lower one too.
--
-- @large
with pools as (
    -- One number for the frame and the pool, with 12 for the long shares, is quicker to group by than two.
    select
        piece_id,
        frame_start * 16 + case when units <= threshold_units then pitch_class else 12 end as pool,
        bit_or(2048 >> pitch_class) as bits,
        cast(sum(units) as bigint) as units
    from _note_shares
    group by piece_id, pool
),

beats as (
    select distinct
        piece_id,
        beat_units,
        frame_units
    from _frame_grids
)

select
    pools.piece_id,
    (pools.pool >> 4) // beats.frame_units as frame,
    pools.bits,
    pools.units,
    beats.beat_units
from pools
inner join beats on pools.piece_id = beats.piece_id
