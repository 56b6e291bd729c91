-- One analyst's labels for one piece.
--
-- piece_id: The piece.
-- analyst: The names in the header, or else the file's name, "numerals in the score" or "chord symbols".
-- file_name: Of a RomanText file; null for labels inside the score.
-- is_automatic: Whether it is marked as a program's work.
-- is_preferred: Whether it is the one that chords_from=labels uses.
-- labels: How many were understood.
-- unread: How many labels or lines were not. No chord holds under such a label.
-- detail: The first of those, with their bars.
-- doubt: Why it seems not to belong to the music. It is then used only if it is named.
-- credit: All that the header says of who made it, with any licence.
with counts as (
    select
        piece_id,
        analyst,
        count(*) as labels
    from _labels
    where is_read
    group by piece_id, analyst
)

select
    own.piece_id,
    own.analyst,
    nullif(own.file_name, '') as file_name,
    own.is_automatic,
    coalesce(ranked.place = 1, false) as is_preferred,
    coalesce(counts.labels, 0) as labels,
    own.unread,
    nullif(own.detail, '') as detail,
    nullif(own.doubt, '') as doubt,
    nullif(own.credit, '') as credit
from _analyses as own
left join counts on own.piece_id = counts.piece_id and own.analyst = counts.analyst
left join _ranked_analyses as ranked on own.piece_id = ranked.piece_id and own.analyst = ranked.analyst
