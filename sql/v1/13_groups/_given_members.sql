-- In place of _group_members: the analysed pieces of each of the client's groups, once each.
with members as (
    select distinct
        piece_status.piece_id,
        cast(given.name as varchar) as value
    from _given_groups as given
    inner join piece_status on given.piece_id = piece_status.piece_id
    where piece_status.status = 'analysed' and given.name is not null
)

select
    piece_id,
    'name' as tag,
    value,
    dense_rank() over (order by value) as group_id
from members
