-- A 95% interval for richness, from a delete-one-piece jackknife with Student's t. It covers the choice of
-- pieces, given the Heaps line; not the error of that line, nor faults in the files.
--
-- composer: The composer's name.
-- pieces: Analysed pieces. With one, there is no interval.
-- richness: As in composer_richness.
-- standard_error: Its jackknife standard error.
-- low: Lower end of the interval.
-- high: Upper end of the interval.
select
    composer_stats.composer,
    composer_stats.pieces,
    composer_richness.richness,
    case when composer_richness.richness is not null then _jackknife.richness_se end as standard_error,
    composer_richness.richness - _jackknife.t * _jackknife.richness_se as low,
    composer_richness.richness + _jackknife.t * _jackknife.richness_se as high
from composer_stats
inner join composer_richness on composer_stats.composer = composer_richness.composer
left join _jackknife on composer_stats.composer = _jackknife.composer
