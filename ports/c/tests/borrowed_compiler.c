/* Lets a test that compiles text run on exprloom.c, which has no compiler. This calls the Rust
 * library's, whose names have been given the prefix `rust_`. */
#include "exprloom.h"

#define BORROW(name, suffix)                                                                       \
    extern const exprloom_library_##suffix rust_exprloom_math_##suffix;                            \
    int32_t rust_##name(const char *, const exprloom_bindings_##suffix *, void *, uint32_t,        \
                        void *, size_t *, exprloom_scratch *, size_t, exprloom_detail *);          \
                                                                                                   \
    int32_t name(const char *text, const exprloom_bindings_##suffix *bindings, void *context,      \
                 uint32_t options, void *buffer, size_t *size, exprloom_scratch *scratch,          \
                 size_t scratch_length, exprloom_detail *detail) {                                 \
        exprloom_bindings_##suffix own = *bindings;                                                \
        if (own.library) own.library = &rust_exprloom_math_##suffix;                               \
        return rust_##name(text, &own, context, options, buffer, size, scratch, scratch_length,    \
                           detail);                                                                \
    }

BORROW(exprloom_compile_f32, f32)
BORROW(exprloom_compile_f64, f64)
BORROW(exprloom_compile_i32, i32)
BORROW(exprloom_compile_i64, i64)
BORROW(exprloom_compile_q16, q16)
BORROW(exprloom_compile_cexpr_i32, i32)
