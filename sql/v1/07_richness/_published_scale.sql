-- The paper's Heaps line for composers. It prints 1.47, 0.35 and 0.25; these longer values are solved from
-- its 16 printed values of richness, which they reproduce to 0.001.
select
    cast(1.4696 as double) as log10_k,
    cast(0.3523 as double) as alpha,
    cast(0.2503 as double) as sigma_c
