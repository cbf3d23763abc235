# The imported targets, for the build tree and for an installed prefix alike.

add_library(dbwt::dbwt SHARED IMPORTED ${dbwt_scope})
set_target_properties(dbwt::dbwt PROPERTIES
  IMPORTED_LOCATION "${dbwt_lib_dir}/${dbwt_soname}"
  IMPORTED_SONAME "${dbwt_install_name}"
  INTERFACE_INCLUDE_DIRECTORIES "${dbwt_include_dir}")

add_library(dbwt::static STATIC IMPORTED ${dbwt_scope})
set_target_properties(dbwt::static PROPERTIES
  IMPORTED_LOCATION "${dbwt_lib_dir}/libdbwt.a"
  INTERFACE_INCLUDE_DIRECTORIES "${dbwt_include_dir}"
  INTERFACE_LINK_LIBRARIES "${dbwt_system_libs}")
