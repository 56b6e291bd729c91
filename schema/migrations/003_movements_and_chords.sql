comment on column pieces.format is
'One of midi, musicxml, musescore, mei, kern and abc; null for an archive or folder that could not be read.';

comment on column pieces.content_hash is
'SHA-256 of the bytes in hexadecimal; null if they could not be read. The movements of a file share it.';

comment on column notes.channel is
'MIDI channel from 0 to 15. Percussion, and nothing else, is on 9, whichever channel played it.';

comment on column _stated_tags.source is 'One of header, metadata, composers and file.';

-- Tick at which the last bar of a score ends.
alter table pieces add column last_barline_tick bigint;

-- How many movements its file seems to hold.
alter table pieces add column movements integer default 1;

-- Which movement of its file it is, from 1; null unless the file was split.
alter table pieces add column movement integer;

-- The --split-movements option given with it; null if none was.
alter table _roots add column split_movements boolean;

-- Private: an instrument that a piece's file names. Read the tag instrument in piece_tags.
create table _piece_instruments (
    -- The piece.
    piece_id integer not null,
    -- Such as piano.
    instrument varchar not null
);

-- Beats are now counted from the barline, and the key models have other weights. A stored result that rests on either
-- is stale.
create temporary table corrected as
select exists(select 1 from bars) or key_method = 'model' or transpose_to = 'local' as is_stale from settings;

update _robustness set state = ''
where (select corrected.is_stale from corrected);

update _tail_fit set state = ''
where (select corrected.is_stale from corrected);

update _frequency_fits set state = ''
where (select corrected.is_stale from corrected);

drop table corrected;

-- Origin of the title: metadata, or null for the file's name.
alter table pieces add column title_from varchar;

update pieces set title_from = 'metadata'
where title in (select given.title from _given_metadata as given);

-- True if it was not given to ingest, but holds the options of pieces that moved here.
alter table _roots add column is_followed boolean default false;

-- What the row's path was found to name: empty if nothing, and null until it has been looked for.
alter table _given_metadata add column target varchar;
