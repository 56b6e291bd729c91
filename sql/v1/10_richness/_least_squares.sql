-- The least-squares line through each set of points. `points` has the columns x and y, and family and line, which
-- together name the set. A line needs three points and two different x; what is undefined is null.
create macro _least_squares(points) as table
    with moments as (
        select
            family,
            line,
            count(x) as n,
            avg(x) as mean_x,
            avg(y) as mean_y,
            case when count(x) >= 3 and min(x) < max(x) then var_pop(x) end as var_x,
            case when min(y) < max(y) then var_pop(y) else 0 end as var_y,
            case when min(y) < max(y) then covar_pop(x, y) else 0 end as cov
        from query_table(points)
        group by family, line
    ),

    fitted as (
        select
            *,
            cov / var_x as slope,
            -- What is left of the variance of y. Less than rounding error means a perfect fit.
            case
                when var_y - cov * cov / var_x <= 1e-13 * var_y then 0
                else var_y - cov * cov / var_x
            end as unexplained
        from moments
    )

    select
        family,
        line,
        n,
        slope,
        sqrt(unexplained / var_x / nullif(n - 2, 0)) as slope_se,
        mean_y - slope * mean_x as intercept,
        round(cov / sqrt(var_x * nullif(var_y, 0)), 14) as rho,
        sqrt(unexplained) as scatter
    from fitted
