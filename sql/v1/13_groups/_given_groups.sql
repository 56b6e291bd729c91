-- Stands for the client's table, which richness_by puts in its place.
select
    cast(null as integer) as piece_id,
    cast(null as varchar) as name
where false
