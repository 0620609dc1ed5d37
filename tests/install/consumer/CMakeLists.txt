# A user's project, which sees only an installed Unmix.
cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES CXX)

set(PARTS client core CACHE STRING "The components to use")
find_package(Unmix 0.1 REQUIRED COMPONENTS ${PARTS})
foreach(part IN LISTS PARTS)
  add_executable(with_${part} with_${part}.cc)
  target_link_libraries(with_${part} PRIVATE Unmix::${part})
endforeach()
