-- The kinds of cadence that the model tells well enough, each with its output and the least chance that counts.
select *
from (values ('PAC', 2, 400, 1), ('HC', 3, 200, 0)) as kinds (kind, output, least_thousandths, steps_after_dominant)
