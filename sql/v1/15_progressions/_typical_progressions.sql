-- A composer's progressions, ranked as typical_codewords ranks codewords.
with uses as (
    select
        composer,
        mode || ': ' || numeral || ' → ' || next_numeral as codeword,
        times as tokens
    from chord_progressions
)

select
    composer,
    codeword as progression,
    tokens as times,
    z_score,
    rank
from _log_odds('uses', 'uses')
where z_score > 0
