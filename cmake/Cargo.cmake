# Runs cargo, and defines dbwt::dbwt (shared) and dbwt::static.

if(WIN32)
  message(FATAL_ERROR "This CMake build is for Unix; on Windows use `cargo build --release`")
endif()
find_program(DBWT_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
find_program(DBWT_RUSTC rustc HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)

# Apart from the release's number: it changes only if the ABI breaks.
set(DBWT_SOVERSION 1)
set(dbwt_cargo_dir "${PROJECT_BINARY_DIR}/cargo")
set(dbwt_lib_dir "${PROJECT_BINARY_DIR}/lib")
set(dbwt_shared_name "libdbwt${CMAKE_SHARED_LIBRARY_SUFFIX}")
if(APPLE)
  set(dbwt_soname "libdbwt.${DBWT_SOVERSION}.dylib")
  set(dbwt_soname_flag "-Wl,-install_name,@rpath/${dbwt_soname}")
else()
  set(dbwt_soname "libdbwt.so.${DBWT_SOVERSION}")
  set(dbwt_soname_flag "-Wl,-soname,${dbwt_soname}")
endif()

# The system libraries that Rust's standard library needs; dbwt adds none.
file(WRITE "${PROJECT_BINARY_DIR}/empty.rs" "")
execute_process(
  COMMAND "${DBWT_RUSTC}" --crate-type staticlib --print native-static-libs empty.rs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
  ERROR_VARIABLE dbwt_rustc_notes COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${PROJECT_BINARY_DIR}/libempty.a")
string(REGEX MATCH "native-static-libs: ([^\n]*)" dbwt_rustc_notes "${dbwt_rustc_notes}")
separate_arguments(dbwt_system_libs UNIX_COMMAND "${CMAKE_MATCH_1}")
# The compiler adds these itself, and libgcc_s would make a fully static link fail.
list(REMOVE_ITEM dbwt_system_libs -lgcc_s -lc)

file(GLOB_RECURSE dbwt_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.rs")
list(APPEND dbwt_sources "${PROJECT_SOURCE_DIR}/Cargo.toml" "${PROJECT_SOURCE_DIR}/Cargo.lock")
set(dbwt_cargo_flags --release --locked --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml")

add_custom_command(
  OUTPUT "${dbwt_lib_dir}/${dbwt_soname}" "${dbwt_lib_dir}/libdbwt.a"
  COMMAND "${DBWT_CARGO}" rustc ${dbwt_cargo_flags} --target-dir "${dbwt_cargo_dir}/library"
          --lib --no-default-features --crate-type cdylib,staticlib
          -- -C "link-arg=${dbwt_soname_flag}"
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${dbwt_lib_dir}"
  COMMAND "${CMAKE_COMMAND}" -E copy "${dbwt_cargo_dir}/library/release/${dbwt_shared_name}"
          "${dbwt_lib_dir}/${dbwt_soname}"
  COMMAND "${CMAKE_COMMAND}" "-DINPUT=${dbwt_cargo_dir}/library/release/libdbwt.a"
          "-DOUTPUT=${dbwt_lib_dir}/libdbwt.a" "-DHEADER=${PROJECT_SOURCE_DIR}/include/dbwt.h"
          "-DLINKER=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}"
          -P "${CMAKE_CURRENT_LIST_DIR}/SealArchive.cmake"
  DEPENDS ${dbwt_sources} "${CMAKE_CURRENT_LIST_DIR}/SealArchive.cmake"
  COMMENT "Building libdbwt with cargo"
  VERBATIM USES_TERMINAL)
add_custom_target(dbwt_libraries ALL DEPENDS "${dbwt_lib_dir}/${dbwt_soname}")

set(dbwt_include_dir "${PROJECT_SOURCE_DIR}/include")
set(dbwt_scope GLOBAL)
include("${CMAKE_CURRENT_LIST_DIR}/dbwtTargets.cmake")
add_dependencies(dbwt::dbwt dbwt_libraries)
add_dependencies(dbwt::static dbwt_libraries)

if(DBWT_BUILD_COMMAND)
  set(dbwt_command "${dbwt_cargo_dir}/command/release/dbwt")
  add_custom_command(
    OUTPUT "${dbwt_command}"
    COMMAND "${DBWT_CARGO}" build ${dbwt_cargo_flags} --target-dir "${dbwt_cargo_dir}/command" --bin dbwt
    COMMAND "${CMAKE_COMMAND}" -E touch "${dbwt_command}"
    COMMAND "${dbwt_command}" man --directory man
    COMMAND "${dbwt_command}" completions bash > dbwt.bash
    COMMAND "${dbwt_command}" completions zsh > _dbwt
    COMMAND "${dbwt_command}" completions fish > dbwt.fish
    WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
    DEPENDS ${dbwt_sources}
    COMMENT "Building the dbwt command with cargo"
    VERBATIM USES_TERMINAL)
  add_custom_target(dbwt_command ALL DEPENDS "${dbwt_command}")
endif()
