-- A codeword's part in a run: its shape, and the step to its anchor from the one before, unless either has none.
-- A symbol is 16 times a shape plus its anchor, and is negative for a shape with no anchor.
create macro _run_digit(symbol, previous) as
(symbol >> 4) * 16 + case when symbol | previous >= 0 then (12 + (symbol & 15) - (previous & 15)) % 12 else 0 end
