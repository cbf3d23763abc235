# Cross-compiles with Debian's g++-aarch64-linux-gnu, and runs the tests under qemu-user.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(CMAKE_FIND_ROOT_PATH /usr/aarch64-linux-gnu)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
find_program(DBWT_QEMU qemu-aarch64)
if(DBWT_QEMU)
  set(CMAKE_CROSSCOMPILING_EMULATOR "${DBWT_QEMU}" -L /usr/aarch64-linux-gnu)
endif()
