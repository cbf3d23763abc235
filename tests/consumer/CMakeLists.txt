# A user's project. It takes dbwt from DBWT_URL if that is set, else from an installed prefix.
cmake_minimum_required(VERSION 3.21)
project(consumer C CXX)
set(CMAKE_CXX_STANDARD 17)

if(DBWT_URL)
  include(FetchContent)
  FetchContent_Declare(dbwt GIT_REPOSITORY "${DBWT_URL}" GIT_TAG "${DBWT_TAG}")
  FetchContent_MakeAvailable(dbwt)
else()
  find_package(dbwt 0.1 REQUIRED)
endif()

foreach(language c cpp)
  foreach(library dbwt static)
    add_executable(${language}_${library} main.${language})
    target_link_libraries(${language}_${library} PRIVATE dbwt::${library})
  endforeach()
endforeach()
