-- The jackknife error of a least-squares slope. `points` is as for _least_squares, with a column `unit`: each unit's
-- points are left out in turn. The slope then moves by what their sums say, so nothing is fitted again.
create macro _slope_errors(points, fits) as table
    with residuals as (
        select
            own.family,
            own.line,
            own.unit,
            fit.n,
            own.x - avg(own.x) over (partition by own.family, own.line) as dx,
            own.y - fit.intercept - fit.slope * own.x as residual
        from query_table(points) as own  -- noqa: RF02
        inner join query_table(fits) as fit  -- noqa: RF02
            on own.family = fit.family and own.line is not distinct from fit.line
    ),

    units as (
        select
            family,
            line,
            nullif(max(n) - count(*), 0) as remaining,
            sum(dx) as dx,
            sum(residual) as residual,
            sum(dx * residual) as products,
            sum(sum(dx * dx)) over (partition by family, line) - sum(dx * dx) as other_squares
        from residuals
        group by family, line, unit
    ),

    moves as (
        select
            family,
            line,
            (products + dx * residual / remaining)
            / case when other_squares - dx * dx / remaining > 1e-6 then other_squares - dx * dx / remaining end as move
        from units
    )

    select
        family,
        line,
        count(*) as units,
        case when count(move) = count(*) then sqrt((count(*) - 1) * var_pop(move)) end as slope_se
    from moves
    group by family, line
