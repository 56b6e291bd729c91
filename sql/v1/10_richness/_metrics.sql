-- The measures of a composer, in the paper's order.
select *
from (
    values
    (1, 'year'), (2, 'log_tokens'), (3, 'log_types'), (4, 'type_token_ratio'), (5, 'guiraud'),
    (6, 'herdan'), (7, 'richness'), (8, 'entropy'), (9, 'filling')
) as metrics (ordinal, metric)
