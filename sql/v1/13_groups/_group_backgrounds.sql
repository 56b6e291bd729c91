-- What may confound a difference between groups: the median year, and the shares of meters, beats and formats, each
-- a list with the commonest first. A piece without a year takes its composer's.
with members as (
    select
        _group_members.tag,
        _group_members.value,
        pieces.format,
        _main_meters.meter,
        _main_meters.beats,
        coalesce(pieces.year, _composer_years.year) as year
    from _group_members
    inner join pieces on _group_members.piece_id = pieces.piece_id
    left join _composer_years on pieces.composer = _composer_years.composer
    left join _main_meters on _group_members.piece_id = _main_meters.piece_id
),

years as (
    select
        tag,
        value,
        count(*) as pieces,
        median(year) as year
    from members
    group by tag, value
),

named as (
    select
        members.tag,
        members.value,
        aspects.aspect,
        case aspects.aspect when 'meter' then members.meter when 'beats' then members.beats else members.format end
            as name
    from members
    cross join (values ('meter'), ('beats'), ('format')) as aspects (aspect)
),

shares as (
    select
        tag,
        value,
        aspect,
        name,
        count(*) / sum(count(*)) over (partition by tag, value, aspect) as share
    from named
    where name is not null
    group by tag, value, aspect, name
),

mixes as (
    select
        tag,
        value,
        aspect,
        array_agg({ 'name': name, 'share': share } order by share desc, name asc) as mix
    from shares
    group by tag, value, aspect
)

select
    years.tag,
    years.value,
    years.pieces,
    years.year,
    any_value(case when mixes.aspect = 'meter' then mixes.mix end) as meters,
    any_value(case when mixes.aspect = 'beats' then mixes.mix end) as beats,
    any_value(case when mixes.aspect = 'format' then mixes.mix end) as formats
from years
inner join mixes on years.tag = mixes.tag and years.value = mixes.value
group by years.tag, years.value, years.pieces, years.year
