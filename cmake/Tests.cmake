# The C and C++ harnesses and examples, for ctest. The harnesses carry the label "harness".

find_package(Threads REQUIRED)

# Builds `source` against both libraries. Further arguments go to the program.
function(dbwt_add_program source expected label)
  get_filename_component(stem "${source}" NAME_WE)
  foreach(library dbwt static)
    set(name "${stem}_${library}")
    add_executable(${name} "${source}")
    set_target_properties(${name} PROPERTIES C_STANDARD 99 CXX_STANDARD 17)
    target_compile_definitions(${name} PRIVATE _GNU_SOURCE)
    target_link_libraries(${name} PRIVATE dbwt::${library} Threads::Threads ${CMAKE_DL_LIBS})
    add_test(NAME ${name} COMMAND ${name} ${ARGN})
    set_tests_properties(${name} PROPERTIES LABELS ${label})
    if(expected)
      set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
    endif()
  endforeach()
endfunction()

dbwt_add_program(tests/c/contract.c "" harness)
dbwt_add_program(tests/c/collection.c "" harness)
dbwt_add_program(tests/c/process.c "" harness)
dbwt_add_program(tests/c/guest.c "" harness)
dbwt_add_program(tests/c/binding.cpp "" harness "${PROJECT_SOURCE_DIR}/tests/data/vectors.tsv")
dbwt_add_program(examples/nice_positions.c "^3\n7\n$" example)
dbwt_add_program(examples/texts.cpp "^3 ananna\n7 nanana\n$" example)
# Any file that is no index will do here; `cargo test` runs this one on bwa's own.
dbwt_add_program(examples/check_bwa.c "does not match" example "${PROJECT_SOURCE_DIR}/Cargo.toml")

find_library(DBWT_DIVSUFSORT divsufsort)
if(DBWT_DIVSUFSORT)
  dbwt_add_program(examples/guard_divsufsort.c "^banana\n$" example annbaa 4)
  target_link_libraries(guard_divsufsort_dbwt PRIVATE "${DBWT_DIVSUFSORT}")
  target_link_libraries(guard_divsufsort_static PRIVATE "${DBWT_DIVSUFSORT}")
endif()
