-- How often a composer goes from one chord to another within a local key. Inversions and sevenths are not told apart.
-- Labels count one by one, however short.
--
-- composer: The composer's name.
-- mode: Of the local key: major or minor.
-- numeral: The first chord's bare numeral, as in chord_spans.
-- next_numeral: The second's.
-- times: How often.
-- share: Of all the composer's changes of chord in that mode.
select
    composer,
    mode,
    numeral,
    next_numeral,
    cast(sum(times) as bigint) as times,
    sum(times) / sum(sum(times)) over (partition by composer, mode) as share
from _chord_changes
group by composer, mode, numeral, next_numeral
