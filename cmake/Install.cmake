# Every installed file refers to the others by relative paths, so the prefix can be moved.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(FILES include/dbwt.h include/dbwt.hpp TYPE INCLUDE)
install(PROGRAMS "${dbwt_lib_dir}/${dbwt_soname}" TYPE LIB)
file(CREATE_LINK "${dbwt_soname}" "${PROJECT_BINARY_DIR}/${dbwt_shared_name}" SYMBOLIC)
install(FILES "${PROJECT_BINARY_DIR}/${dbwt_shared_name}" "${dbwt_lib_dir}/libdbwt.a" TYPE LIB)
install(FILES LICENSE-MIT LICENSE-APACHE TYPE DOC)

set(dbwt_package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/dbwt")
configure_package_config_file(cmake/dbwtConfig.cmake.in dbwtConfig.cmake
  INSTALL_DESTINATION "${dbwt_package_dir}"
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(dbwtConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dbwtTargets.cmake "${PROJECT_BINARY_DIR}/dbwtConfig.cmake"
              "${PROJECT_BINARY_DIR}/dbwtConfigVersion.cmake"
        DESTINATION "${dbwt_package_dir}")

file(RELATIVE_PATH dbwt_lib_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN dbwt_system_libs " " dbwt_pc_system_libs)
function(dbwt_install_pc dbwt_pc_name dbwt_pc_libs)
  configure_file(cmake/dbwt.pc.in ${dbwt_pc_name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${dbwt_pc_name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()
dbwt_install_pc(dbwt "-L\${libdir} -ldbwt")
# -ldbwt picks the shared library unless the whole program is static.
dbwt_install_pc(dbwt-static "\${libdir}/libdbwt.a ${dbwt_pc_system_libs}")

if(DBWT_BUILD_COMMAND)
  install(PROGRAMS "${dbwt_command}" TYPE BIN)
endif()
if(DBWT_BUILD_COMMAND AND dbwt_write_manuals)
  set(dbwt_share "${CMAKE_INSTALL_DATADIR}")
  install(DIRECTORY "${PROJECT_BINARY_DIR}/man/" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
  install(FILES "${PROJECT_BINARY_DIR}/dbwt.bash" DESTINATION "${dbwt_share}/bash-completion/completions" RENAME dbwt)
  install(FILES "${PROJECT_BINARY_DIR}/_dbwt" DESTINATION "${dbwt_share}/zsh/site-functions")
  install(FILES "${PROJECT_BINARY_DIR}/dbwt.fish" DESTINATION "${dbwt_share}/fish/vendor_completions.d")
endif()
