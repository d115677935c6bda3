#pragma once

#include <string_view>

/// Defines `std::string_view name()`: the bytes of a file at build time. CMake lists the file as a dependency.
#define CAPP_EMBED(name, path)                                                                                  \
  asm(".pushsection .rodata\n.balign 16\n" #name "_first:\n.incbin \"" path "\"\n" #name "_end:\n.popsection"); \
  extern "C" __attribute__((visibility("hidden"))) const char name##_first[], name##_end[];                     \
  std::string_view name() { return {name##_first, name##_end}; }
