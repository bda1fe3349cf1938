#include "tests/support/check.h"

void check_fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_close(const char *file, int line, double got, double expected, double tolerance) {
    if (!(fabs(got - expected) <= tolerance))
        check_fail(file, line, "%.17g is not within %.3g of %.17g", got, tolerance, expected);
}

double random_between(uint64_t *seed, double low, double high) {
    *seed =
        *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407); /* Knuth's MMIX */
    return low + (high - low) * ldexp((double)(*seed >> 11), -53);
}
