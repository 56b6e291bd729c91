-- Where an analysed piece stands among each preset's reference pieces: its richness on their Heaps line, and the share
-- of them that are poorer, in all and within 50 years of it.
with points as (
    select
        'pieces' as family,
        preset as line,
        log10(tokens) as x,
        log10(types) as y
    from reference_pieces
),

placed as (
    select
        piece_stats.piece_id,
        piece_stats.year,
        piece_stats.tokens,
        fit.line as preset,
        _richness(piece_stats.types, piece_stats.tokens, fit.intercept, fit.slope, fit.scatter) as richness
    from piece_stats
    cross join _least_squares('points') as fit
),

pairs as (
    select
        placed.*,
        others.tokens as other_tokens,
        cast(others.richness < round(placed.richness, 4) as integer) as is_poorer,
        abs(others.year - placed.year) <= 50 as is_contemporary
    from placed
    inner join reference_pieces as others on placed.preset = others.preset
)

select
    piece_id,
    preset,
    year,
    richness,
    count(*) as pieces,
    avg(is_poorer) as share_poorer,
    count(case when is_contemporary then 1 end) as contemporaries,
    avg(case when is_contemporary then is_poorer end) as share_of_contemporaries,
    avg(cast(other_tokens < tokens as integer)) as share_shorter
from pairs
group by piece_id, preset, year, richness
