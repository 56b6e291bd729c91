-- Relative richness: how far log10 V lies above a Heaps line, in units of the scatter about that line.
create macro _richness(types, tokens, log10_k, alpha, sigma_c) as
(log10(types) - log10_k - alpha * log10(tokens)) / nullif(sigma_c, 0);

-- Against the paper's line for composers. It prints 1.47, 0.35 and 0.25; these longer values are solved from its 16
-- printed values of richness, which they reproduce to 0.001.
create macro _published_richness(types, tokens) as _richness(types, tokens, 1.4696e0, 0.3523e0, 0.2503e0)
