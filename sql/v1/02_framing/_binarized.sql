-- Binarization: a pitch class sets its bit where its chroma is strictly above the threshold. C is 2048 and B is 1.
-- Silent frames have no row.
with thresholds as (
    select
        pieces.piece_id,
        -- Rounding down loses nothing, because a chroma is a whole number of units.
        cast(round(settings.threshold * 10000) as bigint) * _beat_units(pieces.ppq, settings.beat_unit) // 10000
            as units
    from pieces
    cross join settings
)

select
    _chromas.piece_id,
    _chromas.frame,
    bit_or(_note_bit(_chromas.pitch_class)) as codeword
from _chromas
inner join thresholds on _chromas.piece_id = thresholds.piece_id
where _chromas.units > thresholds.units
group by _chromas.piece_id, _chromas.frame
