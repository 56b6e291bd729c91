-- Each composer's expected vocabulary in settings.rarefaction_tokens tokens.
select
    owner as composer,
    types
from _rarefaction('_composer_counts')
