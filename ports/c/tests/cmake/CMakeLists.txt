# Builds the update example as a user's project would. IMAGES is the folder of its headers.
cmake_minimum_required(VERSION 3.18)
project(update LANGUAGES C)

if(FETCH)
  include(FetchContent)
  FetchContent_Declare(exprloom SOURCE_DIR ${CMAKE_CURRENT_LIST_DIR}/../../../.. SOURCE_SUBDIR ports/c)
  FetchContent_MakeAvailable(exprloom)
else()
  add_subdirectory(../.. exprloom)
endif()

add_executable(update ../../examples/update.c)
target_include_directories(update PRIVATE ${IMAGES})
target_link_libraries(update PRIVATE exprloom::exprloom)
