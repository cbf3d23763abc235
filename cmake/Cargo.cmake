# Runs cargo, and defines dbwt::dbwt (shared) and dbwt::static.

if(WIN32)
  message(FATAL_ERROR "This CMake build is for Unix; on Windows use `cargo build --release`")
endif()
find_program(DBWT_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
find_program(DBWT_RUSTC NAMES $ENV{RUSTC} rustc HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
execute_process(COMMAND "${DBWT_RUSTC}" --print host-tuple OUTPUT_VARIABLE dbwt_rust_host)
include("${CMAKE_CURRENT_LIST_DIR}/Platform.cmake")

set(dbwt_cargo_dir "${PROJECT_BINARY_DIR}/cargo")
set(dbwt_lib_dir "${PROJECT_BINARY_DIR}/lib")
set(dbwt_shared_name "libdbwt${CMAKE_SHARED_LIBRARY_SUFFIX}")

set(dbwt_profile_dir release)
set(dbwt_target_flags "")
if(dbwt_target)
  set(dbwt_profile_dir "${dbwt_target}/release")
  set(dbwt_target_flags --target "${dbwt_target}")
  string(APPEND dbwt_rustflags " -Clinker=${CMAKE_C_COMPILER}")
  if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILER_ID MATCHES "Clang")
    string(APPEND dbwt_rustflags " -Clink-arg=--target=${CMAKE_C_COMPILER_TARGET}")
  endif()
  if(CMAKE_SYSROOT)
    string(APPEND dbwt_rustflags " -Clink-arg=--sysroot=${CMAKE_SYSROOT}")
  endif()
endif()

set(dbwt_cargo "${CMAKE_COMMAND}" -E env "RUSTC=${DBWT_RUSTC}")
if(dbwt_rustflags)
  list(APPEND dbwt_cargo "RUSTFLAGS=${dbwt_rustflags}")
endif()
list(APPEND dbwt_cargo "${DBWT_CARGO}")

# The flags of a static link: the system libraries that Rust's standard library needs. dbwt adds none.
file(WRITE "${PROJECT_BINARY_DIR}/empty.rs" "")
execute_process(
  COMMAND "${DBWT_RUSTC}" ${dbwt_target_flags} --crate-type staticlib --print native-static-libs empty.rs
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
  ERROR_VARIABLE dbwt_rustc_notes RESULT_VARIABLE dbwt_rustc_status)
if(NOT dbwt_rustc_status EQUAL 0)
  message(FATAL_ERROR "${DBWT_RUSTC} cannot build a library:\n${dbwt_rustc_notes}")
endif()
file(REMOVE "${PROJECT_BINARY_DIR}/libempty.a")
string(REGEX MATCH "native-static-libs: ([^\n]*)" dbwt_rustc_notes "${dbwt_rustc_notes}")
separate_arguments(dbwt_system_libs UNIX_COMMAND "${CMAKE_MATCH_1}")
# The compiler adds these itself, and libgcc_s would make a fully static link fail.
list(REMOVE_ITEM dbwt_system_libs -lgcc_s -lc)
# The sealed library is one object, so a program would get all of it.
list(APPEND dbwt_system_libs "${dbwt_unused_code_flag}")

file(GLOB_RECURSE dbwt_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.rs"
     "${PROJECT_SOURCE_DIR}/crates/*.rs" "${PROJECT_SOURCE_DIR}/crates/*.toml")
list(APPEND dbwt_sources "${PROJECT_SOURCE_DIR}/Cargo.toml" "${PROJECT_SOURCE_DIR}/Cargo.lock")
set(dbwt_cargo_flags --release --locked --package dbwt ${dbwt_target_flags} --manifest-path "${PROJECT_SOURCE_DIR}/Cargo.toml")

add_custom_command(
  OUTPUT "${dbwt_lib_dir}/${dbwt_soname}" "${dbwt_lib_dir}/libdbwt.a"
  COMMAND ${dbwt_cargo} rustc ${dbwt_cargo_flags} --target-dir "${dbwt_cargo_dir}/library"
          --lib --no-default-features --crate-type cdylib,staticlib
          -- -C "link-arg=${dbwt_soname_flag}"
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${dbwt_lib_dir}"
  COMMAND "${CMAKE_COMMAND}" -E copy "${dbwt_cargo_dir}/library/${dbwt_profile_dir}/${dbwt_shared_name}"
          "${dbwt_lib_dir}/${dbwt_soname}"
  COMMAND "${CMAKE_COMMAND}" "-DINPUT=${dbwt_cargo_dir}/library/${dbwt_profile_dir}/libdbwt.a"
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
  set(dbwt_command "${dbwt_cargo_dir}/command/${dbwt_profile_dir}/dbwt")
  # The command writes its own man pages and completions, so they need a way to run it.
  set(dbwt_write_manuals "")
  if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
    set(dbwt_run ${CMAKE_CROSSCOMPILING_EMULATOR} "${dbwt_command}")
    set(dbwt_write_manuals
      COMMAND ${dbwt_run} man --directory man
      COMMAND ${dbwt_run} completions bash > dbwt.bash
      COMMAND ${dbwt_run} completions zsh > _dbwt
      COMMAND ${dbwt_run} completions fish > dbwt.fish)
  endif()
  add_custom_command(
    OUTPUT "${dbwt_command}"
    COMMAND ${dbwt_cargo} build ${dbwt_cargo_flags} --target-dir "${dbwt_cargo_dir}/command" --bin dbwt
    COMMAND "${CMAKE_COMMAND}" -E touch "${dbwt_command}"
    ${dbwt_write_manuals}
    WORKING_DIRECTORY "${PROJECT_BINARY_DIR}"
    DEPENDS ${dbwt_sources}
    COMMENT "Building the dbwt command with cargo"
    VERBATIM USES_TERMINAL)
  add_custom_target(dbwt_command ALL DEPENDS "${dbwt_command}")
endif()
