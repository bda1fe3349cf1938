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

/* The unevaluated sum high + low, which has about 31 digits. */
typedef struct Wide {
    double high, low;
} Wide;

/* value 10^exponent. Powers up to 10^22 are exact, and fma gives what each product loses. */
static Wide scale_by_ten(double value, int exponent) {
    const int binary = exponent > 0 ? 200 : -200; /* keeps the low part out of the subnormals */
    Wide wide = {ldexp(value, binary), 0};
    for (int left = abs(exponent); left > 0; left -= 22) {
        double power = 1;
        for (int k = 0; k < left && k < 22; k++)
            power *= 10;
        const double high = exponent > 0 ? wide.high * power : wide.high / power;
        wide.low = exponent > 0 ? fma(wide.high, power, -high) + wide.low * power
                                : (fma(-high, power, wide.high) + wide.low) / power;
        wide.high = high;
    }
    return (Wide){ldexp(wide.high, -binary), ldexp(wide.low, -binary)};
}

/* The fewest digits, from 15 on, that lie nearer to the value than to its neighbours; padded with
 * zeros to 17. `exponent` is that of the first. */
static int64_t shortest_digits(double value, int *exponent) {
    *exponent = (int)floor(log10(value) + 1e-9); /* right, or one too high */
    Wide scaled = scale_by_ten(value, 16 - *exponent);
    if (scaled.high - 1e16 + scaled.low < 0)
        scaled = scale_by_ten(value, 16 - --*exponent);
    const int64_t whole = (int64_t)scaled.high + (int64_t)floor(scaled.low);
    const double fraction = scaled.low - floor(scaled.low);
    const double reach = 0.499999 * scaled.high * ((value - nextafter(value, 0)) / value);
    for (int unit = 100;; unit /= 10) {
        const double below = (double)(whole % unit) + fraction, above = unit - below;
        if (unit > 1 && fmin(below, above) >= reach)
            continue;
        const int64_t rounded = whole - whole % unit + (above < below ? unit : 0);
        if (rounded < INT64_C(100000000000000000))
            return rounded;
        ++*exponent;
        return rounded / 10;
    }
}

/* As "%g" lays it out. */
static void write_magnitude(double value, char *text) {
    int exponent, count = 17;
    char figures[17];
    int64_t rest = shortest_digits(value, &exponent);
    for (int i = 16; i >= 0; i--, rest /= 10)
        figures[i] = digits[rest % 10];
    while (count > 1 && figures[count - 1] == '0')
        count--;
    const bool scientific = exponent < -4 || exponent >= (count > 15 ? count : 15);
    const int point = scientific ? 0 : exponent; /* the figure that it follows */
    for (int i = point < 0 ? point : 0; i < count || i <= point; i++) {
        *text++ = (char)(i < 0 ? '0' : figures[i]);
        if (i == point && i + 1 < count)
            *text++ = '.';
    }
    *text = '\0';
    if (scientific)
        snprintf(text, sizeof "e-324", "e%+03d", exponent % 1000);
}

char *tactus_format_number(double value, char text[TACTUS_NUMBER_SIZE]) {
    char *magnitude = text;
    if (signbit(value) && !isnan(value))
        *magnitude++ = '-';
    if (value != 0 && isfinite(value))
        write_magnitude(fabs(value), magnitude);
    else
        snprintf(magnitude, sizeof "inf", "%s", value == 0 ? "0" : isnan(value) ? "nan" : "inf");
    return text;
}
