-- The entropy of the next token, given the present one. `moves` has a row for each owner, codeword and successor, with
-- its number of transitions.
create macro _conditional_entropy(moves) as table
    with by_type as (
        select
            owner,
            sum(transitions) as transitions,
            count(*) as successors,
            _entropy(sum(transitions), sum(_log_mass(transitions))) as entropy
        from query_table(moves)
        group by owner, codeword
    )

    select
        owner,
        cast(sum(transitions) as bigint) as transitions,
        cast(sum(successors) as bigint) as distinct_transitions,
        abs(sum(transitions * entropy)) / sum(transitions) as conditional_entropy
    from by_type
    group by owner
