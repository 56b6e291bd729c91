-- How often an analysed piece goes from one bare numeral to another within a local key.
with changes as (
    select
        piece_id,
        key_id,
        bare_numeral as numeral,
        lead(bare_numeral) over in_time as next_numeral,
        lead(key_id) over in_time as next_key_id
    from _chord_runs
    window in_time as (partition by piece_id order by ordinal)
)

select
    changes.piece_id,
    _analysed.composer,
    _keys.mode,
    changes.numeral,
    changes.next_numeral,
    count(*) as times
from changes
inner join _analysed on changes.piece_id = _analysed.piece_id
inner join _keys on changes.key_id = _keys.key_id
where changes.key_id = changes.next_key_id and changes.numeral <> changes.next_numeral
group by changes.piece_id, _analysed.composer, _keys.mode, changes.numeral, changes.next_numeral
