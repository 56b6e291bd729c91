-- Binarization: the codeword of every frame in which something exceeds the threshold.
--
-- @large
select
    _chroma_pools.piece_id,
    _chroma_pools.frame,
    bit_or(_chroma_pools.bits) as codeword
from _chroma_pools
cross join _threshold
-- Rounding down loses nothing, because the left side is a whole number.
where _chroma_pools.units > (_threshold.ten_thousandths * _chroma_pools.beat_units) // 10000
group by _chroma_pools.piece_id, _chroma_pools.frame
