-- In place of _chord_sources: the pieces that have labels, left to the model.
select distinct
    piece_id,
    cast(null as varchar) as analyst
from _ranked_analyses
