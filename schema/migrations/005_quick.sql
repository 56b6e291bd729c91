-- Every public view again, over the caches alone.
create schema if not exists quick;
