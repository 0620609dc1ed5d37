# `cmake --install`, and the two Debian packages that `cpack` makes.

include(CMakePackageConfigHelpers)

install(TARGETS unmix unmixd COMPONENT programs)
install(FILES README.md TYPE DOC COMPONENT programs)
install(DIRECTORY docs TYPE DOC COMPONENT programs FILES_MATCHING PATTERN *.md PATTERN *.png)
install(DIRECTORY proto/unmix DESTINATION ${CMAKE_INSTALL_DOCDIR}/proto COMPONENT programs)

set_target_properties(unmix_client PROPERTIES EXPORT_NAME client)
set_target_properties(unmix_core PROPERTIES EXPORT_NAME core)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Unmix)
install(TARGETS unmix_client unmix_proto unmix_generated EXPORT UnmixClient
  COMPONENT development INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS unmix_core armadillo EXPORT UnmixCore
  COMPONENT development INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
foreach(part Client Core)
  install(EXPORT Unmix${part} NAMESPACE Unmix:: DESTINATION ${package_dir} COMPONENT development)
endforeach()
write_basic_package_version_file(UnmixConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/UnmixConfig.cmake ${PROJECT_BINARY_DIR}/UnmixConfigVersion.cmake
  DESTINATION ${package_dir} COMPONENT development)
# Every installed header is a promise, so these are all.
install(FILES client/cpp/client.h core/public/core.h
  DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/unmix COMPONENT development)
install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/unmix TYPE INCLUDE COMPONENT development
  FILES_MATCHING PATTERN *.pb.h)

# These have fixed places, so they go into the package and under no prefix.
install(FILES deploy/debian/unmixd.service DESTINATION /lib/systemd/system
  COMPONENT service EXCLUDE_FROM_ALL)
install(FILES deploy/debian/unmixd.conf DESTINATION /etc COMPONENT service EXCLUDE_FROM_ALL)
install(FILES deploy/debian/unmixd.logrotate DESTINATION /etc/logrotate.d RENAME unmixd
  COMPONENT service EXCLUDE_FROM_ALL)

function(unmix_debian_packages purposes variable)
  file(STRINGS deploy/packages.txt lines REGEX "^(${purposes}) ")
  list(TRANSFORM lines REPLACE "^[a-z]+ " "")
  list(JOIN lines ", " joined)
  set(${variable} ${joined} PARENT_SCOPE)
endfunction()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS deploy/packages.txt)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Unmix authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "spectral unmixing for metabolomics")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_COMPONENT_PROGRAMS_GROUP main)
set(CPACK_COMPONENT_SERVICE_GROUP main)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_MAIN_PACKAGE_NAME unmix)
set(CPACK_DEBIAN_MAIN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "The server unmixd, its systemd unit, and the command unmix.")
unmix_debian_packages(runtime CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS)
string(APPEND CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS ", passwd")
set(CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_EXTRA conffiles postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_EXTRA
  PREPEND ${PROJECT_SOURCE_DIR}/deploy/debian/)

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libunmix-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The C++ client and core, for find_package(Unmix).")
unmix_debian_packages(link CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS)

include(CPack)
