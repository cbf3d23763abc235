# Prints what the build would choose for a platform that need not be at hand.
cmake_minimum_required(VERSION 3.21)
project(platform LANGUAGES NONE)

include(../../cmake/Platform.cmake)
include(../../cmake/dbwtTargets.cmake)
get_target_property(imported dbwt::dbwt IMPORTED_SONAME)
file(WRITE "${PROJECT_BINARY_DIR}/choices" "${dbwt_target}\n${dbwt_soname_flag}\n${imported}\n${dbwt_rustflags}\n")
