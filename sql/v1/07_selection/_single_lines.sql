-- The pieces that are one melodic line: their notes hardly overlap, and hardly any two start together.
--
-- @cached
select
    notes.piece_id,
    count(*) as notes
from notes
inner join pieces on notes.piece_id = pieces.piece_id
where pieces.held_ticks <= 1.1 * pieces.length_ticks and notes.channel <> 9
group by notes.piece_id
having count(distinct notes.start_tick) >= 0.95 * count(*)
