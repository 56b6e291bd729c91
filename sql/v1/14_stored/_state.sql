-- A checksum of all that a stored result depends on: the music, whose it is, given keys, labels and the settings.
with entries as (
    select
        md5(
            concat_ws(
                '|', content_hash, composer, path, cast(given_tonic as varchar), given_mode,
                cast(pitched_notes as varchar), cast(nullif(reader_version, 1) as varchar)
            )
        ) as entry
    from pieces
    where refusal is null
    union all
    select md5(ranked.analyst || ranked.digest) as entry
    from _ranked_analyses as ranked
    cross join _deciding_settings
    where ranked.place = 1 and contains(_deciding_settings.listed, 'chords_from=labels')
),

music as (
    select coalesce(string_agg(entry, '' order by entry), '') as entries from entries
)

-- _deciding_settings has no file. It lists the settings that the SQL behind composer_richness reads.
select md5(music.entries || _deciding_settings.listed) as state
from music
cross join _deciding_settings
