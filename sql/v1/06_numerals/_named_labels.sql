-- Every label that has a key, under our numeral.
with keyed as (
    select
        *,
        tick as ordinal
    from _label_chords
    where key_id is not null
)

select
    piece_id,
    analyst,
    tick,
    numeral
from _named_chords('keyed')
