-- Every analysed piece against the one whose piece_id the variable chromadb_piece holds: the Jensen-Shannon distance of
-- their sounding types, each moved from its piece's key whatever the settings say, and the types that they share most.
with shares as (
    select
        counts.piece_id,
        _rotated(counts.codeword, _keys.shift) as codeword,
        counts.tokens
    from _type_counts as counts
    inner join _analysed on counts.piece_id = _analysed.piece_id
    inner join _keys on _analysed.key_name = _keys.key_name
    where counts.codeword > 0
),

lengths as (
    select
        piece_id,
        cast(sum(tokens) as bigint) as tokens
    from shares
    group by piece_id
),

asked as (
    select
        codeword,
        tokens / sum(tokens) over () as share
    from shares
    where piece_id = getvariable('chromadb_piece')
),

common as (
    select
        shares.piece_id,
        shares.codeword,
        asked.share,
        shares.tokens / lengths.tokens as other_share
    from shares
    inner join asked on shares.codeword = asked.codeword
    inner join lengths on shares.piece_id = lengths.piece_id
),

totals as (
    select
        piece_id,
        sum(_overlap(share, other_share)) as overlap,
        max_by(codeword, round(least(share, other_share), 9) - codeword * 1e-13, 3) as codewords
    from common
    group by piece_id
)

select
    lengths.piece_id,
    round(_distance(totals.overlap), 9) as distance,
    totals.codewords
from lengths
left join totals on lengths.piece_id = totals.piece_id
where lengths.piece_id <> getvariable('chromadb_piece')
