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
