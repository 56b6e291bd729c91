-- How often each untransposed type occurs in each piece. A type is what sounds or, by a setting, its chord.
select _piece_counts.*
from _piece_counts
cross join settings
where settings.vocabulary = 'codewords'
union all
select * from _counts_by_chords
