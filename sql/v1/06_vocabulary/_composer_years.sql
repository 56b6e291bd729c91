-- A composer's year is the middle of a working life that starts at twenty.
select
    composer,
    birth,
    death,
    (birth + 20 + death) / 2 as year
from composers
