-- The analysed pieces whose title names one key, in English or German, while another was found.
with titles as (
    select
        _analysed.piece_id,
        _analysed.tonic,
        _analysed.mode,
        _analysed.key_name,
        ' ' || replace(lower(concat_ws(' ', pieces.header_title, pieces.title)), '_', ' ') as title
    from _analysed
    inner join pieces on _analysed.piece_id = pieces.piece_id
    where _analysed.key_from = 'found'
),

-- "A minor" also stands for the article, so in English "in" must come first.
phrases as (
    select
        *,
        regexp_extract(title, ' in ([a-g][ -]?(sharp|flat|[#♯b♭])?[ -]?(major|minor))', 1) as english,
        regexp_extract(title, '[ (]([a-h](is|e?s)?[ -](dur|moll))([^a-z]|$)', 1) as german
    from titles
),

named as (
    select
        *,
        instr('c d ef g a b', replace(substring(english || german, 1, 1), 'h', 'b')) - 1 + case
            when regexp_matches(english, '^.[ -]?(sharp|#|♯)') then 1
            when english <> '' then -cast(regexp_matches(english, '^.[ -]?(flat|b|♭)') as integer)
            when regexp_matches(german, '^.is') then 1
            else -cast(regexp_matches(german, '^(.e?s|b)') as integer)
        end as step,
        case when regexp_matches(coalesce(nullif(english, ''), german), 'minor|moll') then 'minor' else 'major' end
            as named_mode
    from phrases
    where english <> '' or german <> ''
)

select
    named.piece_id,
    _keys.key_name as title_key_name,
    named.key_name as found_key_name
from named
inner join _keys on (named.step + 12) % 12 = _keys.tonic and named.named_mode = _keys.mode
where _keys.key_name <> named.key_name
