// Has sdsl-lite cache the BWT of the file `text`, as bytes and as integers.
#include <sdsl/suffix_arrays.hpp>

int main() try {
    sdsl::cache_config bytes(false, ".", "x");
    sdsl::csa_wt<> byte_index;
    sdsl::construct(byte_index, "text", bytes, 1);
    sdsl::cache_config integers(false, ".", "y");
    sdsl::csa_wt_int<> integer_index;
    sdsl::construct(integer_index, "text", integers, 1);
} catch (...) {
    return 1;
}
