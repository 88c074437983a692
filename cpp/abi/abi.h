// Conventions of the C ABI, which py/poolfold/core/binding.py mirrors.
//
// An export is named pf_* and takes only int32_t, double, flat arrays of those, and handles. It
// returns nothing, an int32_t, a double or a new handle. The caller validates every input, sizes
// every output array and checks memory needs beforehand. Long work is an object with a "step"
// export that does a bounded amount of it. Distinct objects may be used from distinct threads.
#pragma once

#include <cstdint>
#include <utility>

#ifdef __EMSCRIPTEN__
#include <emscripten.h>
#define PF_EXPORT extern "C" EMSCRIPTEN_KEEPALIVE
#else
#define PF_EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace poolfold {

// What the caller holds on to between calls. pf_destroy frees any of them.
struct Handle {
  virtual ~Handle() = default;
};

template <typename T>
struct Boxed final : Handle {
  template <typename... Args>
  explicit Boxed(Args&&... args) : value(std::forward<Args>(args)...) {}
  T value;
};

// Constructs a T behind a new handle. T must not refer to other handles' objects: they may be
// destroyed first.
template <typename T, typename... Args>
Handle* box(Args&&... args) {
  return new Boxed<T>(std::forward<Args>(args)...);
}

// The object behind a handle that box<T> made.
template <typename T>
T& unbox(Handle* handle) {
  return static_cast<Boxed<T>*>(handle)->value;
}

}  // namespace poolfold
