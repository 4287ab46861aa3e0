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
endif()
# Arm's own linker has neither this flag nor a separate math library, and drops unused sections
# anyway. Other linkers are asked for their help text, because check_linker_flag needs a trial
# program, and on bare metal that seldom links.
if(CMAKE_C_COMPILER_ID MATCHES "^(GNU|Clang)$" AND NOT WIN32 AND NOT APPLE)
  target_link_libraries(exprloom PUBLIC m)
  separate_arguments(flags NATIVE_COMMAND
    "${CMAKE_C_COMPILER_ARG1} ${CMAKE_C_FLAGS} ${CMAKE_EXE_LINKER_FLAGS}")
  if(CMAKE_C_COMPILER_TARGET AND CMAKE_C_COMPILER_ID STREQUAL "Clang")
    list(APPEND flags --target=${CMAKE_C_COMPILER_TARGET})
  endif()
  execute_process(COMMAND ${CMAKE_C_COMPILER} ${flags} -Wl,--help OUTPUT_VARIABLE help ERROR_QUIET)
  if(help MATCHES "--gc-sections")
    target_link_options(exprloom INTERFACE -Wl,--gc-sections)
  endif()
endif()
