-- Each piece's first and last frame.
select
    piece_id,
    min(frame) as first_frame,
    max(frame) as last_frame
from _frames
group by piece_id
