-- The movement_bars of the metadata under which the piece was read; null if there were none.
alter table _piece_files add column movement_bars varchar;
