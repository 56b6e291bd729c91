-- Every codeword moved down by 0 to 11 semitones.
with all_codewords as (
    select unnest(generate_series(0, 4095)) as codeword
),

shifts as (
    select unnest(generate_series(0, 11)) as shift
)

select
    cast(all_codewords.codeword as integer) as codeword,
    cast(shifts.shift as integer) as shift,
    cast(_rotated(all_codewords.codeword, shifts.shift) as integer) as rotated
from all_codewords
cross join shifts
