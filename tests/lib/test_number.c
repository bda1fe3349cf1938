/* Numbers in text, against the C library. */
#include <float.h>
#include <stdio.h>

#include "lib/number.h"
#include "lib/status.h"
#include "tests/support/check.h"

static void check_round_trip(double value) {
    const char *text = NUMBER(value), *end;
    CHECK(strtod(text, NULL) == value && number_parse(text, &end) == value && !*end,
          "%.17g is written as %s", value, text);
}

TEST(every_double_reads_back) {
    uint64_t seed = 1;
    for (int k = 0; k < 100000; k++)
        check_round_trip(
            ldexp(random_between(&seed, -1, 1), (int)random_between(&seed, -1074, 1024)));
    for (int exponent = -1074; exponent < 1024; exponent++) {
        const double powers[] = {ldexp(1, exponent), pow(10, exponent % 309)};
        for (int k = 0; k < 2; k++) {
            check_round_trip(powers[k]);
            check_round_trip(nextafter(powers[k], 0));
            check_round_trip(nextafter(powers[k], INFINITY));
        }
    }
    check_round_trip(DBL_MAX);
}

TEST(short_decimals_stay_short) {
    static const char *const texts[] = {"0",       "-0",
                                        "1",       "0.1",
                                        "-0.3",    "0.30000000000000004",
                                        "100",     "123456.789",
                                        "0.0001",  "1e-05",
                                        "2.5e+20", "999999999999999",
                                        "1e+15",   "1.7976931348623157e+308",
                                        "inf",     "-inf",
                                        "nan"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        assert_string_equal(NUMBER(strtod(texts[k], NULL)), texts[k]);
}

TEST(only_decimals_are_read) {
    const char *end;
    assert_true(number_parse("0x10", &end) == 0 && *end == 'x');
    assert_true(number_parse("2e+", &end) == 2 && *end == 'e');
    assert_true(number_parse("inf", &end) == 0 && *end == 'i');
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_double_reads_back),
        cmocka_unit_test(short_decimals_stay_short),
        cmocka_unit_test(only_decimals_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
