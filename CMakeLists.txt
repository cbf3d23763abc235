# Builds dbwt with cargo, and installs it as a C library.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml dbwt_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" dbwt_version "${dbwt_version}")
project(dbwt VERSION ${dbwt_version} LANGUAGES C)

option(DBWT_BUILD_COMMAND "Build the dbwt command" ${PROJECT_IS_TOP_LEVEL})
option(DBWT_BUILD_TESTS "Build the C and C++ harnesses and examples" ${PROJECT_IS_TOP_LEVEL})
option(DBWT_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Cargo.cmake)
if(DBWT_INSTALL)
  include(cmake/Install.cmake)
endif()
if(DBWT_BUILD_TESTS)
  enable_language(CXX)
  enable_testing()
  include(cmake/Tests.cmake)
endif()
