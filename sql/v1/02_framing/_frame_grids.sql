-- The stretches of _beat_spans, with the frame and the threshold in their units.
--
-- @large
-- @shared
select
    _beat_spans.*,
    cast(round(settings.frame_beats * 1000) as bigint) * (_beat_spans.beat_units // 1000) as frame_units,
    (_threshold.ten_thousandths * _beat_spans.beat_units) // 10000 as threshold_units,
    cast(case when settings.include_percussion then -1 else 9 end as smallint) as muted_channel
from _beat_spans
cross join settings
cross join _threshold
