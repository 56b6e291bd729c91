-- A codeword without its key: its lowest rotation, and the shift that leads there. A symmetric codeword,
-- which several shifts lead there, has no anchor.
select
    codeword,
    min(rotated) as shape,
    case when count(distinct rotated) = 12 then min_by(shift, rotated) end as anchor
from _rotations
group by codeword
