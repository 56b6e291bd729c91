-- A codeword without its key: one of 352 shapes, and the shift that leads to its lowest rotation. A symmetric
-- codeword, which several shifts lead there, has no anchor, and the numbers of such shapes are negative.
with lowest as (
    select
        codeword,
        min(rotated) as rotated,
        case when count(case when rotated = codeword then 1 end) = 1 then min_by(shift, rotated) end as anchor
    from _rotations
    group by codeword
)

select
    codeword,
    anchor,
    dense_rank() over (order by anchor is not null, rotated) - 18 as shape
from lowest
