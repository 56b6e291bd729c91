-- The threshold as a whole number, so that binarization needs no floating point.
select cast(round(threshold * 10000) as bigint) as ten_thousandths
from settings
