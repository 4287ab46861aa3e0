# The C runtime, for add_subdirectory, FetchContent and ESP-IDF.
if(ESP_PLATFORM)
  idf_component_register(SRCS exprloom.c INCLUDE_DIRS include)
  return()
endif()

cmake_minimum_required(VERSION 3.18)
project(exprloom LANGUAGES C)
add_library(exprloom STATIC exprloom.c)
add_library(exprloom::exprloom ALIAS exprloom)
target_compile_features(exprloom PUBLIC c_std_99)
target_include_directories(exprloom PUBLIC include)
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT WIN32 AND NOT APPLE)
  # So that a firmware pays only for the types and functions that it names.
  target_compile_options(exprloom PRIVATE -ffunction-sections -fdata-sections)
  target_link_options(exprloom INTERFACE -Wl,--gc-sections)
  target_link_libraries(exprloom PUBLIC m)
endif()
