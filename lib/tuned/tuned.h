/* The inner loops. The files in this folder are compiled once for each instruction set. */
#ifndef LIB_TUNED_TUNED_H
#define LIB_TUNED_TUNED_H

#include "lib/factorization.h"

typedef struct TunedCode {
    Kernels (*kernels)(int size);
    FactorizationCreate *dense, *band, *sparse;
} TunedCode;

extern const TunedCode tuned_portable, tuned_avx2;

/* The best that this processor runs. */
const TunedCode *tuned_code(void);

#ifdef INSTRUCTION_SET
#define PASTE(name, suffix) name##_##suffix
#define SUFFIXED(name, suffix) PASTE(name, suffix)
#define TUNED(name) SUFFIXED(name, INSTRUCTION_SET)

/* For a function that is specialised by calling it with constant sizes. */
#define TEMPLATE static inline __attribute__((always_inline))

/* Before a loop whose stores overlap none of its later loads. */
#ifdef __clang__
#define INDEPENDENT_ITERATIONS
#else
#define INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

/* The sizes that get code of their own. */
enum { MAX_SMALL_SIZE = 8 };
#define EACH_SMALL_SIZE(DO) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7) DO(8)

Kernels TUNED(kernels)(int size);
void TUNED(choose_short_kernels)(int size, Kernels *kernels);
FactorizationCreate TUNED(dense_create), TUNED(band_create), TUNED(sparse_create);
#endif

#endif
