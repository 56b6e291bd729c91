-- What the figure of groups draws: for each measure of pieces, a point for each composer in a group, or for each
-- piece if the tag's groups have under five composers each on average. The mean of the points has a 95% interval.
with measures as (
    select
        piece_stats.piece_id,
        piece_stats.composer,
        names.measure,
        case names.measure
            when 'richness' then piece_richness.richness when 'entropy' then piece_stats.entropy
            else piece_stats.filling
        end as amount
    from piece_stats
    inner join piece_richness on piece_stats.piece_id = piece_richness.piece_id
    cross join (values ('richness'), ('entropy'), ('filling')) as names (measure)
),

members as (
    select
        _group_members.tag,
        _group_members.value,
        measures.*
    from _group_members
    inner join measures on _group_members.piece_id = measures.piece_id
    where measures.amount is not null
),

units as (
    select
        tag,
        case when count(distinct value || '|' || composer) >= 5 * count(distinct value) then 'composer' else 'piece' end
            as unit
    from members
    group by tag
),

points as (
    select
        members.tag,
        members.value,
        members.measure,
        units.unit,
        avg(members.amount) as amount
    from members
    inner join units on members.tag = units.tag
    group by
        members.tag, members.value, members.measure, units.unit,
        case when units.unit = 'composer' then members.composer else cast(members.piece_id as varchar) end
),

summed as (
    select
        tag,
        value,
        measure,
        unit,
        list_sort(array_agg(amount)) as amounts,
        avg(amount) as mean,
        case when count(*) >= 3 then cast(count(*) - 1 as double) end as freedom,
        stddev_samp(amount) / sqrt(count(*)) as standard_error
    from points
    group by tag, value, measure, unit
)

select
    *,
    _student_t(freedom) * standard_error as reach
from summed
