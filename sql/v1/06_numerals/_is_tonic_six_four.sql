-- Whether a triad is the tonic chord over the dominant, and leads to that.
create macro _is_tonic_six_four(tonic, root, bass, next_root) as
root = tonic and _interval(tonic, bass) = 7 and coalesce(next_root, -1) = bass
