-- Each codeword as twelve zeros and ones. Were the list a constant, it would be copied about as each view is planned.
select
    list_transform(generate_series(0, bit_or(bit_value)), lambda codeword: list_transform(
        generate_series(0, 11), lambda step: cast((codeword >> (11 - step)) & 1 as double)
    )) as of_codeword
from _pitch_classes
