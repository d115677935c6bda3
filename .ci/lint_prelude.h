// For clang-tidy only. Clang instantiates constexpr members at once, so it rejects a vector of a type that is not yet
// complete, which GCC accepts and LibTorch's headers rely on. A vector that is not constexpr is instantiated late.
#pragma once

#include <algorithm>
#include <memory>
#include <string>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 lintFill  // declared constexpr earlier
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
