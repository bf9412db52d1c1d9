import { HASH_BANNER } from "../banner.js";
import type { GeneratedCode } from "../generate.js";
import type { Package } from "./package.js";

/** It names no controller, so that several can share the folder. */
const LISTS = `${HASH_BANNER}cmake_minimum_required(VERSION 3.13)
project(trimtab_controllers LANGUAGES C)

file(GLOB controllers CONFIGURE_DEPENDS "\${CMAKE_CURRENT_LIST_DIR}/*-library.cmake")
foreach(controller IN LISTS controllers)
  include("\${controller}")
endforeach()
`;

export function cmakePackage({ name, files }: GeneratedCode): Package {
  const target = `trimtab_${name}`;
  const sources = [...files.keys()].map((file) => `  "\${CMAKE_CURRENT_LIST_DIR}/${file}"`);
  const library = `${HASH_BANNER}add_library(${target} STATIC
${sources.join("\n")})
add_library(trimtab::${name} ALIAS ${target})
target_include_directories(${target} PUBLIC "\${CMAKE_CURRENT_LIST_DIR}")
target_compile_features(${target} PRIVATE c_std_99)
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  # The controller tests for NaN and infinity, whatever the rest of the project assumes.
  target_compile_options(${target} PRIVATE -fno-fast-math)
  target_link_libraries(${target} PUBLIC m)
endif()
`;
  const file = `${name}-library.cmake`;
  return {
    outputs: [
      { path: file, content: library },
      { path: "CMakeLists.txt", content: LISTS, mend: `add include(${file}) to it` },
    ],
    usage: `add_subdirectory this folder, and link to trimtab::${name}`,
  };
}
