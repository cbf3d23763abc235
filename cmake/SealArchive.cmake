# Turns cargo's archive INPUT into OUTPUT, in which only the functions of HEADER are global.
#
# A Rust archive carries its own standard library, whose symbols clash with those of a second one.
# Sealing needs GNU binutils; without them the archive is copied as it is.

execute_process(COMMAND "${LINKER}" --version OUTPUT_VARIABLE linker ERROR_QUIET)
if(NOT linker MATCHES "^GNU ld" OR NOT OBJCOPY)
  file(COPY_FILE "${INPUT}" "${OUTPUT}")
  return()
endif()

file(STRINGS "${HEADER}" declarations REGEX "^[a-z].*dbwt_[a-z_]+\\(")
string(REGEX MATCHALL "dbwt_[a-z_]+\\(" functions "${declarations}")
list(TRANSFORM functions REPLACE "(.*)\\(" "--require-defined=\\1")
get_filename_component(directory "${OUTPUT}" DIRECTORY)
set(object "${directory}/dbwt.o")

# Section groups are dissolved, or the final link would swap ours for another library's.
execute_process(
  COMMAND "${LINKER}" --relocatable --gc-sections --force-group-allocation ${functions} "${INPUT}" -o "${object}"
  COMMAND_ERROR_IS_FATAL ANY)
execute_process(
  COMMAND "${OBJCOPY}" --strip-debug --remove-section=.llvmbc --remove-section=.llvmcmd
          --wildcard "--keep-global-symbol=dbwt_*" "${object}"
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${OUTPUT}")
execute_process(COMMAND "${AR}" rcs "${OUTPUT}" "${object}" COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${object}")
