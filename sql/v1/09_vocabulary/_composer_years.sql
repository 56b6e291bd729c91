-- Each composer's dates and year.
select
    composer,
    birth,
    death,
    _working_year(birth, death) as year
from composers
