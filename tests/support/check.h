/* cmocka, and the assertions and random numbers that all tests share. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include <tactus/tactus.h>

/* Declares a test that needs no fixture. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Fails the test. Unlike cmocka's own, static analysis knows that it does not return. */
_Noreturn void check_fail(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define CHECK(condition, ...) ((condition) ? (void)0 : check_fail(__FILE__, __LINE__, __VA_ARGS__))

void check_close(const char *file, int line, double got, double expected, double tolerance);
/* |got - expected| <= tolerance; a NaN fails. */
#define assert_close(got, expected, tolerance)                                                     \
    check_close(__FILE__, __LINE__, got, expected, tolerance)

/* These two expect a `tactus_error error` in scope, which the call fills. */
#define assert_ok(call) CHECK((call) == TACTUS_OK, "%s: %s", #call, error.message)
#define assert_fails(call, status, text)                                                           \
    CHECK((call) == (status) && strstr(error.message, text), "%s should fail with '%s': %s",       \
          #call, text, error.message)

/* Uniform in [low, high), from a seed that it advances. */
double random_between(uint64_t *seed, double low, double high);

#endif
