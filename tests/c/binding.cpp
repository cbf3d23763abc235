// dbwt.hpp against the shared vectors, whose path is the one argument.
#include "harness.h"

#include <array>
#include <fstream>
#include <sstream>

#include <malloc.h>

#include <dbwt.hpp>

namespace {

using numbers = std::vector<std::uint64_t>;

const char *vectors_path;

std::vector<std::string> split(const std::string &text, char separator) {
    std::vector<std::string> parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

numbers parse(const std::string &field) {
    numbers parsed;
    for (const auto &part : split(field == "-" ? "" : field, ',')) {
        parsed.push_back(std::stoull(part));
    }
    return parsed;
}

std::string from_hex(const std::string &field) {
    std::string bytes;
    for (std::size_t i = 0; i + 1 < field.size(); i += 2) {
        bytes.push_back(static_cast<char>(std::stoi(field.substr(i, 2), nullptr, 16)));
    }
    return bytes;
}

template <class Item> struct guarded {
    explicit guarded(std::size_t size) : items(OUTPUT(Item, size)), count(size) {}
    [[nodiscard]] Item *data() const { return items; }
    [[nodiscard]] std::size_t size() const { return count; }
    Item *items;
    std::size_t count;
};

template <class Work> dbwt_status failure_of(Work work) {
    try {
        work();
    } catch (const dbwt::error &error) {
        return error.status();
    }
    return DBWT_OK;
}

void check_vector(const std::vector<std::string> &row, dbwt::workspace &scratch) {
    const std::string symbols = from_hex(row[0]);
    const dbwt::word word(INPUT(char, symbols.data(), symbols.size()), symbols.size());
    dbwt::options options;
    options.sentinel_last = row[1] == "last";
    options.workspace = &scratch;

    const numbers nice = parse(row[2]);
    guarded<std::uint64_t> positions(nice.size() / 2);
    CHECK(dbwt::nice_positions(word, options) == nice);
    CHECK(dbwt::nice_positions_into(word, positions, options) == nice.size());
    CHECK(std::equal(positions.items, positions.items + positions.count, nice.begin()));
    for (std::size_t i = 0; i < nice.size(); i++) {
        const std::string text = from_hex(split(row[3], ',')[i]);
        guarded<char> decoded(text.size());
        dbwt::invert_into(word, nice[i], decoded, options);
        CHECK(std::string_view(decoded.items, decoded.count) == text);
        const auto [again, position] = dbwt::transform(text, options);
        CHECK(again == symbols && position == nice[i]);
    }
    const numbers counts = parse(row[6]);
    for (std::uint64_t position = 1; position <= word.size() + 1; position++) {
        const auto witness = dbwt::witness(word, position, options);
        CHECK(dbwt::is_nice(word, position, options) == (counts[position - 1] == 1));
        CHECK(witness ? dbwt::check_pseudo_cycle(word, *witness, options)
                      : counts[position - 1] == 1);
        CHECK(dbwt::cycles(word, position, options).size() == counts[position - 1]);
    }
    const auto [column, own_row] = dbwt::transform_rotations(word, options);
    CHECK(dbwt::invert_rotations(column, own_row, options) == symbols);
    CHECK(dbwt::rotation_power(word, options) == parse(row[4])[0]);
    CHECK(dbwt::cycle_counts(word, options) == counts);
    CHECK(dbwt::standard_permutation(word) == parse(row[7]));
    const dbwt_bounds b = dbwt::bounds(word);
    CHECK((numbers{b.cycles, b.largest_minimum, b.bad_pairs, b.parity, b.lowest_position,
                   b.max_nice_positions}) == parse(row[5]));
}

void views_and_results() {
    const std::array<std::uint8_t, 3> heads{'a', 'n', 'a'};
    const numbers lengths{1, 3, 2};
    const std::uint8_t packed[] = {0xFC, 0x00};
    const std::vector<std::uint16_t> wide{1, 256, 256, 256, 1, 1};
    const std::u32string wider = U"annnaa";
    for (const dbwt::word &word :
         {dbwt::word("annnaa"), dbwt::word(wide), dbwt::word(wider),
          dbwt::word::packed(packed, 2, 6), dbwt::word::runs(heads.data(), lengths.data(), 3)}) {
        CHECK(dbwt::nice_positions(word) == (numbers{3, 7}));
    }
    const char unterminated[] = {'a', '\0', 'b'};
    CHECK(dbwt::word(packed).size() == 2 && dbwt::word(unterminated).size() == 3);
    static_assert(!std::is_constructible_v<dbwt::word, char(&)[6]>);
    CHECK(dbwt::invert<std::u32string>(wider, 7) == U"nanana");
    CHECK(dbwt::transform_rotations("banana").word == "nnbaaa");
    CHECK(dbwt::rotation_preimage("nnbaaa") == "abanan" && !dbwt::rotation_preimage("banana"));
    CHECK(dbwt::permutation_sign("annnaa", 2) == -1);
    CHECK(dbwt::bad_cycles("annnaa", 2) == (std::vector<numbers>{{3, 5, 7, 4, 6}}));
    CHECK(dbwt::trace("annnaa")[3].change == DBWT_CHANGE_SPLIT &&
          dbwt::census(2, 4)[1].not_bwt == 6);
    int seen = 0;
    CHECK(dbwt::for_each_pseudo_cycle("annnaa",
                                      [&](const dbwt::pseudo_cycle &) { return ++seen > 0; }) &&
          seen == 4);
    CHECK(failure_of([&] { dbwt::word::packed(packed, 1, 6); }) == DBWT_INVALID_WORD);
    CHECK(failure_of([&] { dbwt::invert(wide, 7); }) == DBWT_INVALID_ARGUMENT);
    CHECK(failure_of([] { dbwt::invert("annnaa", 4); }) == DBWT_NOT_NICE);
    CHECK(failure_of([] { dbwt::invert_rotations("banana", 4); }) == DBWT_NOT_NICE);
}

void callbacks() {
    std::uint64_t last = 0;
    CHECK(!dbwt::for_each_nice_position("annnaa", [&](std::uint64_t position) {
        return (last = position) < 3;
    }) && last == 3);
    dbwt::options options;
    options.progress = [](double) { return false; };
    CHECK(failure_of([&] { dbwt::nice_positions("annnaa", options); }) == DBWT_CANCELLED);
    options.progress = [](double) -> bool { throw dbwt::error(77, "from the callback"); };
    CHECK(failure_of([&] { dbwt::nice_positions("annnaa", options); }) == 77);
    const auto thrower = [](std::uint64_t) -> bool { throw dbwt::error(78, "from the visitor"); };
    CHECK(failure_of([&] { dbwt::for_each_nice_position("annnaa", thrower); }) == 78);
}

void literals() {
    const char padded[16] = "annnaa";
    for (const dbwt::word &word : {dbwt::word(u"annnaa"), dbwt::word(U"annnaa"),
                                   dbwt::word(u8"annnaa"), dbwt::word(padded)}) {
        CHECK(dbwt::nice_positions(word) == (numbers{3, 7}));
    }
    CHECK(dbwt::word("a\0b").size() == 3 && dbwt::word("").size() == 0);
    const char16_t halves[] = {2, 1, 1, 0};
    const char32_t wide[] = {2, 1, 1, 0, 0};
    CHECK(dbwt::word("\1\1\0\0").size() == 4 && dbwt::word("\0\0").size() == 2);
    CHECK(dbwt::word(halves).size() == 4 && dbwt::word(wide).size() == 5);
}

void buffers_of_wide_characters_are_taken_whole() {
    char16_t halves[] = {1, 2, 2, 2, 1, 1};
    char32_t ending_in_zero[] = {0, 2, 2, 2, 0, 0};
    CHECK(dbwt::nice_positions(halves) == (numbers{3, 7}));
    CHECK(dbwt::nice_positions(ending_in_zero) == (numbers{3, 7}));
#ifdef __cpp_char8_t
    char8_t bytes[] = {0, 2, 2, 2, 0, 0};
    CHECK(dbwt::nice_positions(bytes) == (numbers{3, 7}));
#endif
}

std::size_t heap_bytes() {
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

void a_workspace_holds_no_more_than_its_size() {
    const std::size_t before = heap_bytes();
    dbwt::workspace scratch;
    scratch.reserve(10 << 20);
    scratch.reserve(11 << 20);
    CHECK(scratch.size() == 11 << 20 && heap_bytes() < before + (12 << 20));
}

void budgets() {
    const std::string word = std::string(300000, 'b') + 'a';
    dbwt::workspace scratch;
    dbwt::options options;
    options.engine = DBWT_ENGINE_CONTRACTION;
    options.workspace = &scratch;
    const numbers nice = dbwt::nice_positions(word, options);
    CHECK(scratch.size() < 2 * word.size());
    options.memory_budget = 3 * word.size();
    CHECK(dbwt::nice_positions(word, options) == nice && scratch.size() > 2 * word.size());
}

void collections() {
    using strings = std::vector<std::string>;
    dbwt::workspace scratch;
    dbwt::options options;
    options.workspace = &scratch;
    CHECK(dbwt::check_collection("C$AC$A$", options).strings == 3);
    CHECK(dbwt::string_lengths("C$AC$A$", options) == (numbers{2, 0, 2}));
    CHECK(dbwt::invert_collection("C$AC$A$") == (strings{"AC", "", "CA"}));
    CHECK(dbwt::invert_collection("C$AC$A$", {1, 9}, options) == (strings{"", "CA"}));
    CHECK(dbwt::invert_collection("").empty() && dbwt::string_lengths("").empty());
    using wide = std::vector<std::uint16_t>;
    CHECK(dbwt::invert_collection<wide>(wide{7, 900, 7}) == (std::vector<wide>{{}, {900}}));
    guarded<char> text(3);
    CHECK(dbwt::invert_collection_into("C$AC$A$", text, {2, 1}) == 3);
    CHECK(std::string(text.data(), 3) == "CA$");
    const dbwt::collection broken = dbwt::check_collection("$$CCAA");
    CHECK(!broken && broken.unreached_rows == 4);
    CHECK(failure_of([] { dbwt::invert_collection("$$CCAA"); }) == DBWT_NOT_NICE);
    CHECK(failure_of([] { dbwt::invert_collection("A$", {2, 1}); }) == DBWT_INVALID_ARGUMENT);
    options.sentinel_symbol = '$';
    CHECK(dbwt::check_collection("C$AC$A$", options).strings == 3);
    CHECK(failure_of([&] { dbwt::check_collection("banana", options); }) == DBWT_INVALID_WORD);
}

void samples_and_working_in_place() {
    dbwt::workspace scratch;
    dbwt::options options;
    options.workspace = &scratch;
    std::string block = "banana";
    CHECK(dbwt::transform_in_place(block, options) == 5 && block == "annbaa");
    CHECK(dbwt::sample_suffix_array(block, 5, 2, options) == numbers({6, 3, 0, 2}));
    CHECK(dbwt::sample_inverse_suffix_array(block, 5, 2) == numbers({4, 6, 5, 0}));
    dbwt::invert_in_place(block, 5, options);
    CHECK(block == "banana");
    std::vector<std::uint16_t> wide(block.begin(), block.end());
    CHECK(dbwt::transform_rotations_in_place(wide) == 4 && wide[0] == 'n');
    dbwt::invert_rotations_in_place(wide, 4);
    CHECK(std::equal(wide.begin(), wide.end(), block.begin()));
}

void batches_and_one_more_sentinel() {
    CHECK(dbwt::count_nice_positions("annnaabanana", {6, 6, 12}) == (numbers{2, 1, 0}));
    CHECK(dbwt::count_nice_positions("", {}).empty());
    dbwt::options named;
    named.sentinel_symbol = '$';
    CHECK(dbwt::collection_nice_positions("annnaa", named) == (numbers{3, 7}));
    CHECK(dbwt::collection_nice_positions("$") == (numbers{1, 2}));
}

void suite() {
    std::ifstream file(vectors_path);
    dbwt::workspace scratch;
    int rows = 0;
    for (std::string line; std::getline(file, line);) {
        if (rows++ > 0) {
            check_vector(split(line, '\t'), scratch);
        }
    }
    CHECK(rows > 40 && scratch.size() > 0);
    views_and_results();
    callbacks();
    budgets();
    literals();
    buffers_of_wide_characters_are_taken_whole();
    a_workspace_holds_no_more_than_its_size();
    collections();
    samples_and_working_in_place();
    batches_and_one_more_sentinel();
}

} // namespace

int main(int argc, char **argv) {
    CHECK(argc == 2);
    vectors_path = argv[1];
    return run_on_both_sides(suite);
}
