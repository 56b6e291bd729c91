-- The analysed pieces of each group, which is numbered because pooling by a number is quicker.
select
    piece_tags.piece_id,
    piece_tags.tag,
    piece_tags.value,
    dense_rank() over (order by piece_tags.tag, piece_tags.value) as group_id
from piece_tags
inner join _analysed on piece_tags.piece_id = _analysed.piece_id
