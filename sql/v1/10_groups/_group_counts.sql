-- A group's pieces, pooled after transposition. The group takes the composer's place, so that the same steps apply.
select
    _group_members.group_id as composer,
    piece_codeword_counts.codeword,
    cast(sum(piece_codeword_counts.tokens) as bigint) as tokens
from piece_codeword_counts
inner join _group_members on piece_codeword_counts.piece_id = _group_members.piece_id
group by _group_members.group_id, piece_codeword_counts.codeword
