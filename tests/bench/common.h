/* A benchmark that cannot go on says why and exits. */
#ifndef TESTS_BENCH_COMMON_H
#define TESTS_BENCH_COMMON_H

#include <stddef.h>

_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* For the calls that set a peer up, which all return 0 on success. */
#define MUST(call) ((call) == 0 ? (void)0 : die("%s:%d: %s failed", __FILE__, __LINE__, #call))

/* Zeroed memory, to be released with free. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
#define NEW(Type, count) ((Type *)allocate(count, sizeof(Type)))

#endif
