-- A composer's year is the middle of a working life that starts at twenty.
create macro _working_year(birth, death) as (birth + 20 + death) / 2
