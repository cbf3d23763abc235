// dbwt for C++17: views in, vectors or your own buffers out, and exceptions for failures.
// dbwt.h documents what each function computes.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     std::vector<std::uint64_t> positions = dbwt::nice_positions("annnaa");  // 3 and 7

#ifndef DBWT_HPP
#define DBWT_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "dbwt.h"

namespace dbwt {

/// Any failure. An exception from one of your callbacks comes out as itself.
class error : public std::runtime_error {
public:
    error(dbwt_status status, const char *message) : std::runtime_error(message), status_(status) {}
    [[nodiscard]] dbwt_status status() const noexcept { return status_; }

private:
    dbwt_status status_;
};

namespace detail {

template <class Container>
using item_t =
    std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<Container &>()))>>;

template <class T>
constexpr bool is_symbol = sizeof(T) == 1 || (std::is_unsigned_v<T> && sizeof(T) <= 4);

template <class T> inline constexpr bool is_character = false;
template <> inline constexpr bool is_character<char> = true;
template <> inline constexpr bool is_character<wchar_t> = true;
template <> inline constexpr bool is_character<char16_t> = true;
template <> inline constexpr bool is_character<char32_t> = true;
#ifdef __cpp_char8_t
template <> inline constexpr bool is_character<char8_t> = true;
#endif

/// The symbols in a constant array. Text may be padded with NULs, but in data a 0 is a symbol.
template <class Character> std::size_t symbols_in(const Character *array, std::size_t size) {
    std::size_t end = size;
    while (end > 0 && array[end - 1] == 0) {
        end--;
    }
    const auto is_control = [](Character one) {
        return one > 0 && one < 32 && one != '\t' && one != '\n' && one != '\r';
    };
    if (std::none_of(array, array + end, is_control) && (end > 0 || size == 1)) {
        return end;
    }
    return std::is_same_v<Character, char> && end < size ? size - 1 : size;
}

} // namespace detail

/// A view of a word or a text, which must outlive it. Symbols compare as unsigned numbers.
class word {
public:
    /// From any contiguous container of bytes, or of unsigned 16- or 32-bit integers.
    template <class Container, class Symbol = detail::item_t<const Container>,
              class = std::enable_if_t<detail::is_symbol<Symbol> &&
                                       !detail::is_character<std::remove_extent_t<Container>>>>
    word(const Container &symbols) : word(std::data(symbols), std::size(symbols)) {}

    /// From a string literal or a constant array of characters. Text loses the NULs at its end.
    /// Data, which has a control character or only zeros, keeps them, but for the last of a `char`
    /// array. To be sure, pass the length too.
    template <
        class Character, std::size_t Size,
        class = std::enable_if_t<detail::is_character<Character> && detail::is_symbol<Character>>>
    word(const Character (&text)[Size]) : word(text, detail::symbols_in(text, Size)) {}

    /// From a buffer of `char8_t`, `char16_t` or `char32_t`, whole.
    template <
        class Character, std::size_t Size,
        class = std::enable_if_t<detail::is_character<Character> && detail::is_symbol<Character>>>
    word(Character (&symbols)[Size]) : word(symbols, Size) {}

    /// A buffer of `char` could be meant whole or up to a NUL: pass its length too.
    template <std::size_t Size> word(char (&)[Size]) = delete;

    /// From a C string.
    template <class Pointer, std::enable_if_t<std::is_same_v<Pointer, const char *> ||
                                                  std::is_same_v<Pointer, char *>,
                                              int> = 0>
    word(const Pointer &text) : word(std::string_view(text)) {}

    template <class Symbol, class = std::enable_if_t<detail::is_symbol<Symbol>>>
    word(const Symbol *symbols, std::size_t length)
        : descriptor_ DBWT_WORD(encoding_of(sizeof(Symbol)), symbols, length), size_(length) {}

    /// `length` symbols in one of the 2-bit `DBWT_ENCODING_`s, in a buffer of `bytes`.
    static word packed(const void *data, std::size_t bytes, std::uint64_t length,
                       std::uint32_t encoding = DBWT_ENCODING_PACKED) {
        std::uint64_t needed = 0;
        if (dbwt_encoded_size(encoding, length, &needed) != DBWT_OK || bytes < needed) {
            throw error(DBWT_INVALID_WORD,
                        "the data do not hold that many symbols in that encoding");
        }
        return word(dbwt_word DBWT_WORD(encoding, data, length), length);
    }

    static word runs(const std::uint8_t *symbols, const std::uint64_t *lengths, std::size_t count) {
        std::uint64_t size = 0;
        std::for_each(lengths, lengths + count, [&](std::uint64_t length) { size += length; });
        return word(dbwt_word DBWT_RUNS(symbols, lengths, count), size);
    }

    [[nodiscard]] std::uint64_t size() const noexcept { return size_; }
    [[nodiscard]] const dbwt_word *get() const noexcept { return &descriptor_; }

    /// The bytes in one symbol of an output.
    [[nodiscard]] std::size_t symbol_bytes() const noexcept {
        const std::uint32_t encoding = descriptor_.encoding;
        return encoding == DBWT_ENCODING_U32 ? 4 : encoding == DBWT_ENCODING_U16 ? 2 : 1;
    }

private:
    word(const dbwt_word &descriptor, std::uint64_t size) : descriptor_(descriptor), size_(size) {}

    static constexpr std::uint32_t encoding_of(std::size_t bytes) {
        return bytes == 4   ? DBWT_ENCODING_U32
               : bytes == 2 ? DBWT_ENCODING_U16
                            : DBWT_ENCODING_BYTES;
    }

    dbwt_word descriptor_;
    std::uint64_t size_;
};

/// Scratch memory that is kept from call to call. It grows to what each call prefers, with its
/// budget and within its limit, which costs one more read of the word. One call at a time may use
/// it.
class workspace {
public:
    [[nodiscard]] std::size_t size() const noexcept {
        return memory_.size() * sizeof(std::uint64_t);
    }

    /// At least `bytes` bytes.
    void *reserve(std::size_t bytes) {
        if (bytes > size()) {
            std::vector<std::uint64_t>().swap(memory_); // Frees the old block first.
            memory_.resize((bytes + sizeof(std::uint64_t) - 1) / sizeof(std::uint64_t));
        }
        return memory_.data();
    }

private:
    std::vector<std::uint64_t> memory_;
};

/// The fields of `dbwt_options`; zero is the default in each.
struct options {
    std::uint32_t threads = 0;
    std::uint32_t engine = DBWT_ENGINE_AUTO;
    bool primary_index = false;
    bool sentinel_last = false;
    std::uint64_t range_start = 0;
    std::uint64_t range_count = 0;
    std::uint64_t memory_limit = 0;
    dbwt::workspace *workspace = nullptr;
    /// Is told the fraction done. Return true to go on, false to cancel.
    std::function<bool(double)> progress = nullptr;
    std::uint64_t progress_interval_ms = 0;
    std::uint64_t memory_budget = 0;
    /// Of a collection, such as '$'. A column that lacks it, or has a smaller symbol, is refused.
    std::optional<std::uint32_t> sentinel_symbol = std::nullopt;
    /// `verify_index` checks only presence, sizes and headers.
    bool quick = false;
};

struct pseudo_cycle {
    std::vector<std::uint64_t> left;
    std::vector<std::uint64_t> right;
    std::uint64_t critical_first;
    std::uint64_t critical_last;
};

template <class Container> struct transformed {
    Container word;
    std::uint64_t position;
};

namespace detail {

/// One call's C options. It keeps exceptions from crossing the library.
class call {
public:
    explicit call(const options &given) : given_(given) {
        raw_.flags = (given.primary_index ? DBWT_PRIMARY_INDEX : 0U) |
                     (given.sentinel_last ? DBWT_SENTINEL_LAST : 0U) |
                     (given.sentinel_symbol ? DBWT_NAMED_SENTINEL : 0U) |
                     (given.quick ? DBWT_QUICK : 0U);
        raw_.sentinel_symbol = given.sentinel_symbol.value_or(0);
        raw_.threads = given.threads;
        raw_.engine = given.engine;
        raw_.range_start = given.range_start;
        raw_.range_count = given.range_count;
        raw_.memory_limit = given.memory_limit;
        raw_.memory_budget = given.memory_budget;
        raw_.progress_interval_ms = given.progress_interval_ms;
        raw_.progress_context = this;
        raw_.message = message_;
        raw_.message_size = sizeof message_;
        if (given.progress) {
            raw_.progress = [](void *context, double fraction) {
                auto &self = *static_cast<call *>(context);
                return self.guard([&] { return self.given_.progress(fraction); });
            };
        }
    }

    call(const options &given, const word &input, std::uint32_t task) : call(given) {
        if (given.workspace != nullptr) {
            dbwt_options silent = raw_;
            silent.progress = nullptr;
            std::uint64_t minimum = 0;
            std::uint64_t bytes = 0;
            check(dbwt_workspace_size(input.get(), task, &minimum, &bytes, &silent));
            raw_.workspace = given.workspace->reserve(
                given.memory_limit != 0 ? std::min(bytes, given.memory_limit) : bytes);
            raw_.workspace_size = given.workspace->size();
        }
    }

    call(const call &) = delete;
    call &operator=(const call &) = delete;
    ~call() = default;

    [[nodiscard]] const dbwt_options *get() const noexcept { return &raw_; }

    [[nodiscard]] dbwt_options in_place() const noexcept {
        dbwt_options raw = raw_;
        raw.flags |= DBWT_IN_PLACE;
        return raw;
    }

    /// Runs a callback that returns true to go on, and gives the library's answer for that.
    template <class Callback> std::int32_t guard(Callback &&callback) noexcept {
        try {
            return callback() ? 0 : 1;
        } catch (...) {
            thrown_ = std::current_exception();
            return 1;
        }
    }

    /// True for success, false for the `tolerated` status. Throws for any other.
    bool check(dbwt_status status, dbwt_status tolerated = DBWT_OK) const {
        if (thrown_) {
            std::rethrow_exception(thrown_);
        }
        if (status != DBWT_OK && status != tolerated) {
            throw error(status, message_[0] != '\0' ? message_ : dbwt_status_message(status));
        }
        return status == DBWT_OK;
    }

    /// Runs a streaming function. `visit` gets the C callback's arguments. False if it stopped
    /// early.
    template <class... Items, class Stream, class Visit>
    bool stream(Stream function, const word &input, Visit visit) {
        bool stopped = false;
        auto forward = [&](Items... items) {
            return guard([&] { return !(stopped = !visit(items...)); });
        };
        auto *callback = +[](void *context, Items... items) {
            return (*static_cast<decltype(forward) *>(context))(items...);
        };
        const dbwt_status status = function(input.get(), callback, &forward, get());
        return check(status, stopped ? DBWT_CANCELLED : DBWT_OK);
    }

private:
    const options &given_;
    dbwt_options raw_ = DBWT_OPTIONS_INIT;
    mutable char message_[256] = "";
    mutable std::exception_ptr thrown_;
};

template <class Container> void *symbols_for(const word &input, Container &output) {
    if (sizeof(item_t<Container>) != input.symbol_bytes()) {
        throw error(DBWT_INVALID_ARGUMENT, "the output's symbols are not as wide as the input's");
    }
    return std::data(output);
}

template <class Container> Container sized(std::uint64_t size) {
    Container container;
    container.resize(size);
    return container;
}

inline pseudo_cycle copy(const dbwt_pseudo_cycle &cycle, const std::uint64_t *left) {
    const std::uint64_t *right = left + cycle.left_count;
    return {{left, right},
            {right, right + cycle.right_count},
            cycle.critical_first,
            cycle.critical_last};
}

template <class Function>
std::vector<std::vector<std::uint64_t>> cycles(Function function, const word &input,
                                               std::uint64_t position, const options &given) {
    const call c(given, input, DBWT_TASK_CYCLES);
    std::vector<std::uint64_t> elements(input.size() + 1);
    std::vector<std::uint64_t> lengths(elements.size());
    std::uint64_t count = 0;
    c.check(function(input.get(), position, elements.data(), elements.size(), lengths.data(),
                     lengths.size(), &count, c.get()));
    std::vector<std::vector<std::uint64_t>> found;
    for (const std::uint64_t *next = elements.data(); found.size() < count;
         next += found.back().size()) {
        found.emplace_back(next, next + lengths[found.size()]);
    }
    return found;
}

template <class Item, class Function>
std::vector<Item> by_position(Function function, const word &input, const options &given) {
    const call c(given, input, DBWT_TASK_TRACE);
    std::uint64_t count = 0;
    c.check(function(input.get(), nullptr, 0, &count, c.get()));
    std::vector<Item> items(count);
    c.check(function(input.get(), items.data(), items.size(), &count, c.get()));
    return items;
}

template <class Function, class Container>
std::uint64_t transform(Function function, const word &text, Container &output,
                        const options &given) {
    const call c(given, text, DBWT_TASK_TRANSFORM);
    std::uint64_t position = 0;
    c.check(function(text.get(), symbols_for(text, output), std::size(output), &position, c.get()));
    return position;
}

template <class Function>
std::vector<std::uint64_t> sample(Function function, const word &input, std::uint64_t position,
                                  std::uint64_t interval, const options &given) {
    const call c(given, input, DBWT_TASK_SAMPLE);
    std::vector<std::uint64_t> samples(interval == 0 ? 0 : input.size() / interval + 1);
    c.check(function(input.get(), position, interval, samples.data(), samples.size(), c.get()));
    return samples;
}

template <class Function, class Container>
std::uint64_t transform_in_place(Function function, Container &symbols, const options &given) {
    const word text(std::data(symbols), std::size(symbols));
    const call c(given, text, DBWT_TASK_TRANSFORM);
    const dbwt_options raw = c.in_place();
    std::uint64_t position = 0;
    c.check(function(text.get(), std::data(symbols), std::size(symbols), &position, &raw));
    return position;
}

template <class Function, class Container>
void invert_in_place(Function function, Container &symbols, std::uint64_t position,
                     const options &given) {
    const word input(std::data(symbols), std::size(symbols));
    const call c(given, input, DBWT_TASK_INVERT_IN_PLACE);
    const dbwt_options raw = c.in_place();
    c.check(function(input.get(), position, std::data(symbols), std::size(symbols), &raw));
}

} // namespace detail

/// Calls `visit(position)` for each nice position in order, while it returns true. Returns whether
/// all were visited.
template <class Visit>
bool for_each_nice_position(const word &input, Visit visit, const options &given = {}) {
    detail::call c(given, input, DBWT_TASK_NICE_POSITIONS);
    return c.stream<const std::uint64_t *, std::size_t>(
        dbwt_stream_nice_positions, input, [&](const std::uint64_t *batch, std::size_t count) {
            return std::all_of(batch, batch + count, std::ref(visit));
        });
}

inline std::vector<std::uint64_t> nice_positions(const word &input, const options &given = {}) {
    std::vector<std::uint64_t> positions;
    for_each_nice_position(
        input,
        [&](std::uint64_t position) {
            positions.push_back(position);
            return true;
        },
        given);
    return positions;
}

/// Writes the first nice positions, and returns the count of all, which may be more.
template <class Container>
std::uint64_t nice_positions_into(const word &input, Container &positions,
                                  const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_NICE_POSITIONS);
    std::uint64_t count = 0;
    c.check(dbwt_find_nice_positions(input.get(), std::data(positions), std::size(positions),
                                     &count, c.get()),
            DBWT_OUTPUT_TOO_SMALL);
    return count;
}

/// The number of nice positions of each word in `words`, where word i ends at `ends[i]`. Since 0.3.
inline std::vector<std::uint64_t> count_nice_positions(const word &words,
                                                       const std::vector<std::uint64_t> &ends,
                                                       const options &given = {}) {
    const detail::call c(given);
    std::vector<std::uint64_t> counts(ends.size());
    c.check(
        dbwt_count_nice_positions(words.get(), ends.data(), counts.data(), counts.size(), c.get()));
    return counts;
}

inline bool is_nice(const word &input, std::uint64_t position, const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_TEST_POSITION);
    return c.check(dbwt_test_position(input.get(), position, c.get()), DBWT_NOT_NICE);
}

/// Throws with `DBWT_NOT_NICE` if there is no text.
template <class Container>
void invert_into(const word &input, std::uint64_t position, Container &text,
                 const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_INVERT);
    c.check(dbwt_invert(input.get(), position, detail::symbols_for(input, text), std::size(text),
                        c.get()));
}

template <class Container = std::string>
Container invert(const word &input, std::uint64_t position, const options &given = {}) {
    auto text = detail::sized<Container>(input.size());
    invert_into(input, position, text, given);
    return text;
}

/// Returns the sentinel's position.
template <class Container>
std::uint64_t transform_into(const word &text, Container &output, const options &given = {}) {
    return detail::transform(dbwt_transform, text, output, given);
}

template <class Container = std::string>
transformed<Container> transform(const word &text, const options &given = {}) {
    auto output = detail::sized<Container>(text.size());
    const std::uint64_t position = transform_into(text, output, given);
    return {std::move(output), position};
}

template <class Container = std::string>
transformed<Container> transform_rotations(const word &text, const options &given = {}) {
    auto output = detail::sized<Container>(text.size());
    const std::uint64_t position = detail::transform(dbwt_transform_rotations, text, output, given);
    return {std::move(output), position};
}

/// Throws with `DBWT_NOT_NICE` if the word is no BWT of rotations.
template <class Container>
void invert_rotations_into(const word &input, std::uint64_t position, Container &text,
                           const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_INVERT);
    c.check(dbwt_invert_rotations(input.get(), position, detail::symbols_for(input, text),
                                  std::size(text), c.get()));
}

template <class Container = std::string>
Container invert_rotations(const word &input, std::uint64_t position, const options &given = {}) {
    auto text = detail::sized<Container>(input.size());
    invert_rotations_into(input, position, text, given);
    return text;
}

/// These four replace a container's symbols; see `DBWT_IN_PLACE`. Since 0.3.
template <class Container>
std::uint64_t transform_in_place(Container &symbols, const options &given = {}) {
    return detail::transform_in_place(dbwt_transform, symbols, given);
}

template <class Container>
std::uint64_t transform_rotations_in_place(Container &symbols, const options &given = {}) {
    return detail::transform_in_place(dbwt_transform_rotations, symbols, given);
}

template <class Container>
void invert_in_place(Container &symbols, std::uint64_t position, const options &given = {}) {
    detail::invert_in_place(dbwt_invert, symbols, position, given);
}

template <class Container>
void invert_rotations_in_place(Container &symbols, std::uint64_t position,
                               const options &given = {}) {
    detail::invert_in_place(dbwt_invert_rotations, symbols, position, given);
}

/// The offset of the suffix in each row that is a multiple of `interval`, both counted from 0.
/// Throws with `DBWT_NOT_NICE` if there is no text. Since 0.3.
inline std::vector<std::uint64_t> sample_suffix_array(const word &input, std::uint64_t position,
                                                      std::uint64_t interval,
                                                      const options &given = {}) {
    return detail::sample(dbwt_sample_suffix_array, input, position, interval, given);
}

/// The row of the suffix at each offset that is a multiple of `interval`. Since 0.3.
inline std::vector<std::uint64_t> sample_inverse_suffix_array(const word &input,
                                                              std::uint64_t position,
                                                              std::uint64_t interval,
                                                              const options &given = {}) {
    return detail::sample(dbwt_sample_inverse_suffix_array, input, position, interval, given);
}

/// 0 for no rotation BWT, 1 for that of a primitive word, k for that of a k-th power.
inline std::uint64_t rotation_power(const word &input, const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_TEST_POSITION);
    std::uint64_t power = 0;
    c.check(dbwt_rotation_preimage(input.get(), nullptr, 0, &power, c.get()));
    return power;
}

template <class Container = std::string>
std::optional<Container> rotation_preimage(const word &input, const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_INVERT);
    auto text = detail::sized<Container>(input.size());
    std::uint64_t power = 0;
    c.check(dbwt_rotation_preimage(input.get(), detail::symbols_for(input, text), std::size(text),
                                   &power, c.get()));
    return power != 0 ? std::optional(std::move(text)) : std::nullopt;
}

/// True for the BWT of a collection of strings.
struct collection {
    std::uint64_t strings;
    std::uint64_t unreached_rows;
    explicit operator bool() const noexcept { return unreached_rows == 0; }
};

/// A column includes a sentinel for each string, as its smallest symbol.
inline collection check_collection(const word &column, const options &given = {}) {
    const detail::call c(given, column, DBWT_TASK_CHECK_COLLECTION);
    collection found{};
    c.check(dbwt_check_collection(column.get(), &found.strings, &found.unreached_rows, c.get()));
    return found;
}

/// Throws with `DBWT_NOT_NICE` if the column is no BWT.
inline std::vector<std::uint64_t> string_lengths(const word &column, const options &given = {}) {
    const detail::call c(given, column, DBWT_TASK_CHECK_COLLECTION);
    dbwt_options silent = *c.get();
    silent.progress = nullptr;
    std::uint64_t count = 0;
    c.check(dbwt_string_lengths(column.get(), nullptr, 0, &count, &silent));
    std::vector<std::uint64_t> lengths(count);
    c.check(dbwt_string_lengths(column.get(), lengths.data(), lengths.size(), &count, c.get()));
    return lengths;
}

/// Where one more sentinel makes `column` the BWT of a collection. Since 0.3.
inline std::vector<std::uint64_t> collection_nice_positions(const word &column,
                                                            const options &given = {}) {
    detail::call c(given, column, DBWT_TASK_COLLECTION_POSITIONS);
    std::vector<std::uint64_t> positions;
    c.stream<const std::uint64_t *, std::size_t>(
        dbwt_stream_collection_nice_positions, column,
        [&](const std::uint64_t *batch, std::size_t count) {
            positions.insert(positions.end(), batch, batch + count);
            return true;
        });
    return positions;
}

/// Up to `count` strings of a collection, from number `first` on.
struct string_range {
    std::uint64_t first = 0;
    std::uint64_t count = UINT64_MAX;
};

/// Writes the strings, each followed by the sentinel, and returns the number of symbols written.
/// Throws with `DBWT_NOT_NICE` if the column is no BWT.
template <class Container>
std::uint64_t invert_collection_into(const word &column, Container &text, string_range strings = {},
                                     const options &given = {}) {
    const detail::call c(given, column, DBWT_TASK_INVERT_COLLECTION);
    std::uint64_t length = 0;
    c.check(dbwt_invert_collection(column.get(), strings.first, strings.count,
                                   detail::symbols_for(column, text), std::size(text), &length,
                                   c.get()));
    return length;
}

/// The strings, without their sentinels. For a part of them, a first pass finds the room needed.
template <class Container = std::string>
std::vector<Container> invert_collection(const word &column, string_range strings = {},
                                         const options &given = {}) {
    std::uint64_t size = column.size();
    if (strings.first != 0 || strings.count != UINT64_MAX) {
        const std::vector<std::uint64_t> lengths = string_lengths(column, given);
        size = 0;
        for (auto k = strings.first; k < lengths.size() && k - strings.first < strings.count; k++) {
            size += lengths[k] + 1;
        }
    }
    auto text = detail::sized<Container>(size);
    invert_collection_into(column, text, strings, given);
    std::vector<Container> found;
    for (auto start = text.cbegin(); start != text.cend(); ++start) {
        const auto end = std::find(start, text.cend(), text.back());
        found.emplace_back(start, end);
        start = end;
    }
    return found;
}

inline std::vector<std::uint64_t> standard_permutation(const word &input,
                                                       std::uint64_t position = DBWT_NO_SENTINEL,
                                                       const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_CYCLES);
    std::vector<std::uint64_t> entries(input.size() + (position != DBWT_NO_SENTINEL ? 1 : 0));
    c.check(
        dbwt_standard_permutation(input.get(), position, entries.data(), entries.size(), c.get()));
    return entries;
}

inline int permutation_sign(const word &input, std::uint64_t position = DBWT_NO_SENTINEL,
                            const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_CYCLES);
    std::int32_t sign = 0;
    c.check(dbwt_permutation_sign(input.get(), position, &sign, c.get()));
    return sign;
}

inline std::vector<std::vector<std::uint64_t>>
cycles(const word &input, std::uint64_t position = DBWT_NO_SENTINEL, const options &given = {}) {
    return detail::cycles(dbwt_cycles, input, position, given);
}

inline std::vector<std::vector<std::uint64_t>> bad_cycles(const word &input, std::uint64_t position,
                                                          const options &given = {}) {
    return detail::cycles(dbwt_bad_cycles, input, position, given);
}

inline dbwt_bounds bounds(const word &input, const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_CYCLES);
    dbwt_bounds found{};
    c.check(dbwt_find_bounds(input.get(), &found, c.get()));
    return found;
}

/// Nothing if `position` is nice.
inline std::optional<pseudo_cycle> witness(const word &input, std::uint64_t position,
                                           const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_CYCLES);
    std::vector<std::uint64_t> elements(input.size());
    dbwt_pseudo_cycle found{};
    c.check(dbwt_witness(input.get(), position, elements.data(), elements.size(), &found, c.get()));
    return found.left_count + found.right_count != 0
               ? std::optional(detail::copy(found, elements.data()))
               : std::nullopt;
}

/// Calls `visit(pseudo_cycle)` for each minimal one, while it returns true. Returns whether all
/// were visited.
template <class Visit>
bool for_each_pseudo_cycle(const word &input, Visit visit, const options &given = {}) {
    detail::call c(given, input, DBWT_TASK_CYCLES);
    return c.stream<const dbwt_pseudo_cycle *, const std::uint64_t *>(
        dbwt_stream_pseudo_cycles, input,
        [&](const dbwt_pseudo_cycle *cycle, const std::uint64_t *elements) {
            return visit(detail::copy(*cycle, elements));
        });
}

/// Whether `claim` is a pseudo-cycle with just that critical interval.
inline bool check_pseudo_cycle(const word &input, const pseudo_cycle &claim,
                               const options &given = {}) {
    const detail::call c(given, input, DBWT_TASK_CYCLES);
    dbwt_pseudo_cycle found{};
    c.check(dbwt_check_pseudo_cycle(input.get(), claim.left.data(), claim.left.size(),
                                    claim.right.data(), claim.right.size(), &found, c.get()));
    return found.left_count + found.right_count != 0 &&
           found.critical_first == claim.critical_first &&
           found.critical_last == claim.critical_last;
}

inline std::vector<std::uint64_t> cycle_counts(const word &input, const options &given = {}) {
    return detail::by_position<std::uint64_t>(dbwt_cycle_counts, input, given);
}

inline std::vector<dbwt_step> trace(const word &input, const options &given = {}) {
    return detail::by_position<dbwt_step>(dbwt_trace, input, given);
}

/// A row for each h.
inline std::vector<dbwt_census_row> census(std::uint32_t alphabet, std::uint32_t length,
                                           std::uint64_t shard = 0, std::uint64_t shard_count = 1,
                                           const options &given = {}) {
    const detail::call c(given);
    std::vector<dbwt_census_row> rows(dbwt_max_nice_positions(std::min(length, 64U)) + 1);
    c.check(dbwt_census(alphabet, length, shard, shard_count, rows.data(), rows.size(), c.get()));
    return rows;
}

/// A `dbwt_finding` that owns its strings.
struct finding {
    std::uint32_t severity;
    std::uint64_t index_number;
    std::string index, tool, code, file, message, remedy;
};

struct index_report {
    /// `DBWT_OK`, `DBWT_NOT_SOUND` or `DBWT_NOT_JUDGED`.
    dbwt_status status = DBWT_NOT_JUDGED;
    std::vector<finding> findings;
    bool quick = false;

    /// No problem was found.
    [[nodiscard]] bool passed() const noexcept { return status == DBWT_OK; }
    /// That, by the full check.
    [[nodiscard]] bool sound() const noexcept { return passed() && !quick; }
};

/// Checks every part of each aligner's index at `path`. Whatever is wrong with the files is in the
/// report, and is no exception.
inline index_report verify_index(const std::string &path,
                                 const std::optional<std::string> &reference = std::nullopt,
                                 const options &given = {}) {
    if ((path + reference.value_or("")).find('\0') != std::string::npos) {
        throw error(DBWT_INVALID_ARGUMENT, "a path cannot hold a NUL");
    }
    detail::call c(given);
    index_report report;
    report.quick = given.quick;
    auto keep = [&](const dbwt_finding &raw) {
        return c.guard([&] {
            report.findings.push_back({raw.severity, raw.index_number, raw.index, raw.tool,
                                       raw.code, raw.file, raw.message, raw.remedy});
            return true;
        });
    };
    auto *callback = +[](void *context, const dbwt_finding *raw) {
        return (*static_cast<decltype(keep) *>(context))(*raw);
    };
    report.status = dbwt_verify_index(path.c_str(), reference ? reference->c_str() : nullptr,
                                      callback, &keep, c.get());
    c.check(report.status, report.status == DBWT_NOT_SOUND ? DBWT_NOT_SOUND : DBWT_NOT_JUDGED);
    return report;
}

} // namespace dbwt

#endif // DBWT_HPP
