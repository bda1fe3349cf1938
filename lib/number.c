#include "lib/number.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <tactus/status.h>

static const char digits[] = "0123456789";

static const char *skip_sign(const char *text) {
    return text + (*text == '+' || *text == '-');
}

/* Unlike strtod this stops at hexadecimal digits, "inf" and "nan". */
static const char *skip_decimal(const char *text) {
    const char *at = skip_sign(text);
    size_t count = strspn(at, digits);
    at += count;
    if (*at == '.') {
        const size_t fraction = strspn(at + 1, digits);
        count += fraction;
        at += 1 + fraction;
    }
    if (count == 0)
        return text;
    if (*at != 'e' && *at != 'E')
        return at;
    const char *exponent = skip_sign(at + 1);
    count = strspn(exponent, digits);
    return count ? exponent + count : at;
}

double number_parse(const char *text, const char **end) {
    *end = skip_decimal(text);
    if (*end == text)
        return 0;
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return NAN;
    char *stop;
    const double value = strtod_l(text, &stop, plain);
    freelocale(plain);
    return stop == *end ? value : 0; /* they differ only on "0x..." */
}

char *tactus_format_number(double value, char text[TACTUS_NUMBER_SIZE]) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const locale_t previous = uselocale(plain);
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(text, TACTUS_NUMBER_SIZE, "%.*g", precision, isnan(value) ? fabs(value) : value);
        if (precision == 17 || strtod(text, NULL) == value)
            break;
    }
    uselocale(previous);
    if (plain)
        freelocale(plain);
    return text;
}
