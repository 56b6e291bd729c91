-- The rows of _frames, in order, and in two thirds of the time unless a high threshold leaves many notes in doubt.
-- It takes longer to plan, so the views do not hold it.
--
-- @large
with blocks as (
    -- Each line is moved up by its pitch class's place in a codeword.
    select
        piece_id as piece,
        block as number,
        bit_or(frames) as sounding,
        bit_or(case when pitch_class = 0 then frames else 0 end) * 2048 as c,
        bit_or(case when pitch_class = 1 then frames else 0 end) * 1024 as c_sharp,
        bit_or(case when pitch_class = 2 then frames else 0 end) * 512 as d,
        bit_or(case when pitch_class = 3 then frames else 0 end) * 256 as d_sharp,
        bit_or(case when pitch_class = 4 then frames else 0 end) * 128 as e,
        bit_or(case when pitch_class = 5 then frames else 0 end) * 64 as f,
        bit_or(case when pitch_class = 6 then frames else 0 end) * 32 as f_sharp,
        bit_or(case when pitch_class = 7 then frames else 0 end) * 16 as g,
        bit_or(case when pitch_class = 8 then frames else 0 end) * 8 as g_sharp,
        bit_or(case when pitch_class = 9 then frames else 0 end) * 4 as a,
        bit_or(case when pitch_class = 10 then frames else 0 end) * 2 as a_sharp,
        bit_or(case when pitch_class = 11 then frames else 0 end) as b
    from _piano_roll
    group by piece_id, block
),

extents as (
    -- From the highest and the lowest bit that is set. The half keeps the logarithm clear of whole numbers.
    select
        piece as piece_id,
        min(32 * number + 31 - cast(floor(log2(sounding + 0.5)) as bigint)) as first_frame,
        max(32 * number + 31 - bit_count((sounding & (-sounding)) - 1)) as last_frame
    from blocks
    group by piece
),

every_block as (
    select
        piece_id,
        first_frame,
        last_frame,
        unnest(generate_series(first_frame >> 5, last_frame >> 5)) as block
    from extents
),

-- Sorted frames pack well, and it is cheaper to sort their blocks.
in_time as (
    select
        every_block.*,
        blocks.*
    from every_block
    left join blocks on every_block.piece_id = blocks.piece and every_block.block = blocks.number
    order by every_block.piece_id, every_block.block
),

every_frame as (
    select
        *,
        unnest(generate_series(greatest(first_frame, 32 * block), least(last_frame, 32 * block + 31))) as frame
    from in_time
),

placed as (
    select
        *,
        31 - (frame & 31) as place
    from every_frame
)

select
    piece_id,
    cast(frame as integer) as frame,
    cast(coalesce(
        ((c >> place) & 2048) + ((c_sharp >> place) & 1024) + ((d >> place) & 512)
        + ((d_sharp >> place) & 256) + ((e >> place) & 128) + ((f >> place) & 64)
        + ((f_sharp >> place) & 32) + ((g >> place) & 16) + ((g_sharp >> place) & 8)
        + ((a >> place) & 4) + ((a_sharp >> place) & 2) + ((b >> place) & 1),
        0
    ) as integer) as codeword
from placed
