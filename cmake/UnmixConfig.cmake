# find_package(Unmix [COMPONENTS client core]) gives Unmix::client and
# Unmix::core. Naming one component spares the other's dependencies.

include(CMakeFindDependencyMacro)
find_dependency(PkgConfig)
find_dependency(absl)

macro(_unmix_find_module target module)
  pkg_check_modules(${target} QUIET IMPORTED_TARGET ${module})
  if(NOT ${target}_FOUND)
    set(Unmix_FOUND FALSE)
    set(Unmix_NOT_FOUND_MESSAGE "Unmix needs ${module}, which pkg-config does not find.")
    return()
  endif()
endmacro()

if(NOT Unmix_FIND_COMPONENTS)
  set(Unmix_FIND_COMPONENTS client core)
endif()

if(client IN_LIST Unmix_FIND_COMPONENTS)
  find_dependency(nlohmann_json)
  find_dependency(OpenSSL)
  find_dependency(Protobuf)
  _unmix_find_module(Grpc grpc++)
  include(${CMAKE_CURRENT_LIST_DIR}/UnmixClient.cmake)
  set(Unmix_client_FOUND TRUE)
endif()

if(core IN_LIST Unmix_FIND_COMPONENTS)
  find_dependency(EXPAT)
  find_dependency(ZLIB)
  _unmix_find_module(Deflate libdeflate)
  _unmix_find_module(Highway libhwy)
  _unmix_find_module(OpenBlas openblas)
  _unmix_find_module(Pugixml pugixml)
  _unmix_find_module(Uchardet uchardet)
  _unmix_find_module(Zip libzip)
  include(${CMAKE_CURRENT_LIST_DIR}/UnmixCore.cmake)
  set(Unmix_core_FOUND TRUE)
endif()

foreach(_unmix_component IN LISTS Unmix_FIND_COMPONENTS)
  if(Unmix_FIND_REQUIRED_${_unmix_component} AND NOT Unmix_${_unmix_component}_FOUND)
    set(Unmix_FOUND FALSE)
    set(Unmix_NOT_FOUND_MESSAGE
      "Unmix has no component ${_unmix_component}, only client and core.")
  endif()
endforeach()
