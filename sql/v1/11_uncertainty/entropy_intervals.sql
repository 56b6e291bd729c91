-- A 95% interval for entropy, from a delete-one-piece jackknife with Student's t. It covers the choice of
-- pieces; not the downward bias of entropy in a short sample, for which see composer_diversity.
--
-- composer: The composer's name.
-- pieces: Analysed pieces. With one, there is no interval.
-- entropy: As in composer_stats.
-- standard_error: Its jackknife standard error.
-- low: Lower end of the interval, cut off at 0.
-- high: Upper end of the interval, cut off at the 12 bits of 4,096 codewords.
select
    composer_stats.composer,
    composer_stats.pieces,
    composer_stats.entropy,
    _jackknife.entropy_se as standard_error,
    case when _jackknife.t > 0 then greatest(composer_stats.entropy - _jackknife.t * _jackknife.entropy_se, 0) end
        as low,
    case when _jackknife.t > 0 then least(composer_stats.entropy + _jackknife.t * _jackknife.entropy_se, 12) end
        as high
from composer_stats
left join _jackknife on composer_stats.composer = _jackknife.composer
