-- How often an analysed piece goes from one bare numeral to another within a local key.
with changes as (
    select
        piece_id,
        key_id,
        mode,
        step,
        bare_numeral as numeral,
        lead(bare_numeral) over in_time as next_numeral,
        lead(key_id) over in_time as next_key_id,
        lead(step) over in_time as next_step
    from _chord_steps
    window in_time as (partition by piece_id, passage order by ordinal)
)

select
    changes.piece_id,
    _analysed.composer,
    changes.mode,
    changes.numeral,
    changes.next_numeral,
    count(*) as times
from changes
inner join _analysed on changes.piece_id = _analysed.piece_id
where changes.key_id = changes.next_key_id and changes.step <> changes.next_step
group by changes.piece_id, _analysed.composer, changes.mode, changes.numeral, changes.next_numeral
