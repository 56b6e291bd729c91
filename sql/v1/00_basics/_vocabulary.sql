-- L, V, entropy, filling and the indices of each owner's vocabulary. An owner is a piece, a composer or a group, and
-- `counts` has the columns owner, codeword and tokens.
create macro _vocabulary(counts) as table
    with sizes as (
        select
            owner,
            cast(sum(tokens) as bigint) as tokens,
            count(*) as types,
            sum(_log_mass(tokens)) as log_mass,
            cast(sum(tokens * bit_count(codeword)) as bigint) as bits_set
        from query_table(counts)
        group by owner
    )

    select
        owner,
        tokens,
        types,
        bits_set,
        -- Rounding hides the order of summation, so that equal entropies are equal.
        abs(round(_entropy(tokens, log_mass), 12)) as entropy,
        bits_set / tokens as filling,
        types / tokens as type_token_ratio,
        types / sqrt(tokens) as guiraud,
        ln(types) / nullif(ln(tokens), 0) as herdan
    from sizes
