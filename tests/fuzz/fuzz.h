/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <tactus/tactus.h>

/* libFuzzer calls it with each input. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Ends the run as a finding unless a call that must succeed did. */
static inline void require_ok(tactus_status status, const tactus_error *error) {
    if (status == TACTUS_OK)
        return;
    fprintf(stderr, "unexpected failure: %s\n", error->message);
    abort();
}

#endif
