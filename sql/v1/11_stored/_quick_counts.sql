-- The rows of _piece_counts, for the robustness grid. It counts the silent frames without listing them.
--
-- @large
with sounding as (
    select
        piece_id,
        cast(codeword as integer) as codeword,
        count(*) as tokens,
        min(frame) as first_frame,
        max(frame) as last_frame
    from _sounding_frames
    group by piece_id, codeword
)

select
    piece_id,
    codeword,
    tokens
from sounding
union all
select
    piece_id,
    0 as codeword,
    cast(max(last_frame) - min(first_frame) + 1 - sum(tokens) as bigint) as tokens
from sounding
group by piece_id
having max(last_frame) - min(first_frame) + 1 > sum(tokens)
