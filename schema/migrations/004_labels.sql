-- The movement_bars of the metadata under which the piece was read; null if there were none.
alter table _piece_files add column movement_bars varchar;

drop table _chord_weights;

-- Private: the models of chords and local keys. The package's NOTICE credits the labels that they were fitted to.
create table _network_weights (
    -- Either chords or keys.
    model varchar not null,
    -- One of root, hidden and output.
    layer varchar not null,
    -- Its place in the layer, from 1.
    unit integer not null,
    -- What is added to the weighted sum.
    bias double not null,
    -- One for each input.
    weights double[] not null
);

comment on column key_weights.model is 'Always piece.';
