-- An analysed piece on the line of fifths, after Moss, Neuwirth and Rohrmeier (2022). Percussion is left out.
--
-- piece_id: The piece.
-- spellings: How many it uses; G# and Ab are two.
-- span: Fifths from the flattest to the sharpest. A major scale spans 6.
-- center: The mean of note_events.fifths, weighted by duration. A C major scale has 2.
-- spread: The standard deviation, weighted likewise.
-- is_spelled: Whether the file spells every note. Otherwise these rest on estimates.
with lengths as (
    select
        piece_id,
        fifths,
        cast(sum(duration_ticks) as double) as ticks,
        bool_and(written_fifths is not null) as is_spelled
    from _spelled_notes
    where not is_percussion and duration_ticks > 0
    group by piece_id, fifths
),

moments as (
    select
        piece_id,
        count(*) as spellings,
        max(fifths) - min(fifths) as span,
        sum(ticks * fifths) / sum(ticks) as center,
        sum(ticks * fifths * fifths) / sum(ticks) as mean_square,
        bool_and(is_spelled) as is_spelled
    from lengths
    group by piece_id
)

select
    moments.piece_id,
    moments.spellings,
    moments.span,
    moments.center,
    sqrt(greatest(moments.mean_square - moments.center * moments.center, 0)) as spread,
    moments.is_spelled
from moments
inner join _analysed on moments.piece_id = _analysed.piece_id
