-- Jensen-Shannon distance: the square root of the divergence in bits. A type that only one side uses adds its whole
-- share, so only shared types need comparing: pass the sum of their _overlap, or null if there is none.
create macro _distance(overlap) as sqrt(abs(round(1 - coalesce(overlap, 0), 13)));

create macro _overlap(share, other_share) as
(share * log2(1 + other_share / share) + other_share * log2(1 + share / other_share)) / 2
