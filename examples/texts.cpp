// Prints each nice position of a word, with the text that it decodes to.
#include <iostream>

#include <dbwt.hpp>

int main(int argc, char **argv) try {
    const dbwt::word word = argc > 1 ? argv[1] : "annnaa";
    dbwt::workspace scratch;
    dbwt::options options;
    options.workspace = &scratch;

    for (const auto position : dbwt::nice_positions(word, options)) {
        std::cout << position << ' ' << dbwt::invert(word, position, options) << '\n';
    }
} catch (const std::exception &failure) {
    std::cerr << failure.what() << '\n';
    return 2;
}
