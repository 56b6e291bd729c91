-- Shannon entropy in bits, -sum(p log2 p) with p = n / L. That equals log2 L - sum(n log2 n) / L, which needs only one
-- pass over the counts n: pass L and the sum of _log_mass(n).
create macro _entropy(tokens, log_mass) as log2(tokens) - log_mass / tokens;

create macro _log_mass(tokens) as tokens * log2(greatest(tokens, 1))
