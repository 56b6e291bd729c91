-- Version of the reader that read it. An ingest reads again what an older one read.
alter table pieces add column reader_version integer default 1;

comment on column pieces.format is
'One of midi, musicxml, musescore, kern and abc; null for an archive or folder that could not be read.';

comment on column notes.channel is
'MIDI channel from 0 to 15. All percussion is on 9, also where GS or XG played it on another.';

-- A bar of a score.
create table bars (
    -- The piece.
    piece_id integer not null,
    -- Place in the piece, counted from 0.
    ordinal integer not null,
    -- As the file numbers it, or else counted, with a pickup as 0.
    number varchar not null,
    -- Tick at which it starts. A pickup lies at the end of a full bar that starts at 0.
    start_tick bigint not null,
    -- Tick of its first beat. It is earlier than start_tick in the second half of a bar that a repeat sign splits.
    downbeat_tick bigint not null
);

-- A header field of a score, as the file has it.
create table piece_headers (
    -- The piece.
    piece_id integer not null,
    -- Place among the piece's headers, counted from 0.
    ordinal integer not null,
    -- The format's own name for it, such as COM, work-title or T.
    name varchar not null,
    -- Its text, up to 2,000 characters.
    value varchar not null
);

-- The title in a score's header.
alter table pieces add column header_title varchar;

-- Tonic of the key that a score states, if it states a mode too.
alter table pieces add column header_tonic integer;

-- Mode of the key that a score states: major or minor.
alter table pieces add column header_mode varchar;

-- Origin of the composer's name: metadata, option, folder, header or path.
alter table pieces add column composer_from varchar;

-- Origin of the year: metadata or header.
alter table pieces add column year_from varchar;

-- The first folder under the path given to ingest that is no composer's and no mere word, or else that path's name.
alter table pieces add column collection varchar;

update pieces set year_from = 'metadata'
where year is not null;

comment on column pieces.year is 'Year of composition, from the metadata file or else the header.';

comment on column composers.dates_from is
'Origin of the dates: paper, openscore, model (model-labelled), header or user; null if there are none.';

-- The --composer-from option given with it; null if none was.
alter table _roots add column composer_from varchar;

update _roots set composer_from = 'folder';

-- Its further columns, as a JSON list of names and values.
alter table _given_composers add column tags varchar default '[]';

-- Its further columns, as a JSON list of names and values.
alter table _given_metadata add column tags varchar default '[]';

-- Private: the tags that come from headers and from the user's tables. Each ingest writes it anew.
create table _stated_tags (
    -- The piece.
    piece_id integer not null,
    -- Such as genre.
    tag varchar not null,
    -- Such as motet.
    value varchar not null,
    -- One of header, metadata and composers.
    source varchar not null
);
