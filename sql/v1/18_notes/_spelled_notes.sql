-- Every note with its place on the line of fifths: as written, or else the nearest to its onset's center. A note
-- that leads a semitone up leans to the sharp side, and one that leads a semitone down to the flat side. So do the
-- third of a major chord, and its root.
with leaning as (
    select
        own.*,
        centers.center
        + 1.5 * ((centers.next_pitches >> ((own.pitch + 1) % 60)) & 1)
        - 1.0 * ((centers.next_pitches >> ((own.pitch + 59) % 60)) & 1)
        + 1.0 * ((centers.later_pitches >> ((own.pitch + 1) % 60)) & 1)
        - 0.7 * ((centers.later_pitches >> ((own.pitch + 59) % 60)) & 1)
        + case when _has_note(centers.codeword, (own.pitch + 8) % 12) then 0.6 else 0 end
        - case when _has_note(centers.codeword, (own.pitch + 4) % 12) then 0.4 else 0 end
        - case when _has_note(centers.codeword, (own.pitch + 7) % 12) then 0.4 else 0 end as center
    from _every_note as own
    left join _spelling_centers as centers on own.piece_id = centers.piece_id and own.tick = centers.tick
)

select
    *,
    case
        when not is_percussion
            then coalesce(written_fifths, cast(_nearest_spelling(7 * pitch % 12, center) as integer))
    end as fifths
from leaning
