-- A 95% interval for entropy, from a delete-one-piece jackknife with Student's t. It covers the choice of
-- pieces; not the downward bias of entropy in a short sample, for which see composer_diversity.
--
-- composer: The composer's name.
-- pieces: Analysed pieces. With one, there is no interval.
-- entropy: As in composer_stats.
-- standard_error: Its jackknife standard error.
-- low: Lower end of the interval, not cut off at 0.
-- high: Upper end of the interval, not cut off at 12.
select
    composer_stats.composer,
    composer_stats.pieces,
    composer_stats.entropy,
    _jackknife.entropy_se as standard_error,
    composer_stats.entropy - _jackknife.t * _jackknife.entropy_se as low,
    composer_stats.entropy + _jackknife.t * _jackknife.entropy_se as high
from composer_stats
left join _jackknife on composer_stats.composer = _jackknife.composer
