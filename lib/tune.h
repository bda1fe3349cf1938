#ifndef STEPPER_TUNE_H
#define STEPPER_TUNE_H
#if __has_include("lib/tuning.local")
#include <stdlib.h>
#define TUNE(name, value)                                                                          \
    __extension__({                                                                                \
        static double kept = -1e99;                                                                \
        if (__builtin_expect(kept == -1e99, 0))                                                    \
            kept = getenv("T_" #name) ? atof(getenv("T_" #name)) : (value);                        \
        kept;                                                                                      \
    })
#else
#define TUNE(name, value) (value)
#endif
#endif
