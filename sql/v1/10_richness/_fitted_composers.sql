-- The composers that are long enough to take part in the fits.
select composer_stats.*
from composer_stats
inner join settings on composer_stats.tokens >= settings.min_composer_tokens
