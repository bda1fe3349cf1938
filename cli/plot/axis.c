#include "cli/plot/axis.h"

#include <stdio.h>
#include <stdlib.h>

static const double margin = 0.05;
static const double largest = 1e300; /* leaves room for margins and differences */

void range_include(Range *range, double value) {
    if (!isfinite(value))
        return;
    range->low = fmin(range->low, value);
    range->high = fmax(range->high, value);
}

static Axis logarithmic_around(Range range, const char *label) {
    const double low = log10(fmax(range.low, 1 / largest));
    const double high = log10(fmax(range.high, 1 / largest));
    /* Over a decade in all, so that some power of ten has a label. */
    const double pad = fmin(5, fmax(margin * (high - low), (1.2 - (high - low)) / 2));
    return (Axis){pow(10, low - pad), pow(10, high + pad), .logarithmic = true, .label = label};
}

Axis axis_around(Range range, bool logarithmic, const char *label) {
    if (range.low > range.high)
        range = (Range){1, 1};
    range.low = fmin(fmax(range.low, -largest), largest);
    range.high = fmin(fmax(range.high, -largest), largest);
    if (logarithmic)
        return logarithmic_around(range, label);
    const double size = fmax(fabs(range.low), fabs(range.high));
    double pad = fmax(margin * (range.high - range.low), 1e-5 * size);
    if (range.low == range.high || size < 1 / largest)
        pad = size < 1 / largest ? 1 : 0.1 * size;
    return (Axis){range.low - pad, range.high + pad, .label = label};
}

double axis_fraction(const Axis *axis, double value) {
    if (!axis->logarithmic)
        return (value - axis->start) / (axis->end - axis->start);
    if (value <= 0)
        return -INFINITY;
    return (log(value) - log(axis->start)) / (log(axis->end) - log(axis->start));
}

static const char *sign_of(double value) {
    return value < 0 ? "\u2212" : "";
}

static void set_power(Tick *tick, int power) {
    snprintf(tick->power, sizeof tick->power, "%s%d", sign_of(power), abs(power));
}

static int logarithmic_ticks(const Axis *axis, int wanted, Tick ticks[MOST_TICKS]) {
    const double low = log10(axis->start) - 1e-9, high = log10(axis->end) + 1e-9;
    const int stride = (int)ceil((high - low) / (wanted + 2));
    const int last_digit = high - low < wanted + 1 && high - low < 12 ? 9 : 1;
    int count = 0;
    for (int power = (int)floor(low); power <= high; power++)
        for (int digit = 1; digit <= last_digit && count < MOST_TICKS; digit++) {
            const bool major = digit == 1 && power % stride == 0;
            const double place = power + log10(digit);
            if (place < low || place > high || (!major && stride > 5))
                continue;
            ticks[count] = (Tick){.value = digit * pow(10, power)};
            if (major) {
                snprintf(ticks[count].text, sizeof ticks->text, "10");
                set_power(&ticks[count], power);
            }
            count++;
        }
    return count;
}

/* 1, 2 or 5 times a power of ten. */
static double round_spacing(double rough) {
    const double unit = pow(10, floor(log10(rough))), digits = rough / unit;
    return unit * (digits < 1.5 ? 1 : digits < 3.5 ? 2 : digits < 7.5 ? 5 : 10);
}

static int linear_ticks(const Axis *axis, int wanted, Tick ticks[MOST_TICKS]) {
    const double low = fmin(axis->start, axis->end), high = fmax(axis->start, axis->end);
    const double spacing = fmax(round_spacing((high - low) / wanted), axis->whole ? 1 : 0);
    int power = (int)floor(log10(fmax(fabs(low), fabs(high))));
    if (power >= -2 && power <= 4)
        power = 0;
    const int decimals = (int)fmin(fmax(0, power - floor(log10(spacing) + 1e-9)), 15);
    const double first = ceil(low / spacing - 1e-9);
    int count = 0;
    for (; count < MOST_TICKS && (first + count) * spacing <= high + 1e-9 * spacing; count++) {
        Tick *tick = &ticks[count];
        *tick = (Tick){.value = (first + count) * spacing};
        const bool scaled = power != 0 && tick->value != 0;
        snprintf(tick->text, sizeof tick->text, "%s%.*f%s", sign_of(tick->value),
                 power == 0 || scaled ? decimals : 0, fabs(tick->value) / pow(10, power),
                 scaled ? "\u00D710" : "");
        if (scaled)
            set_power(tick, power);
    }
    return count;
}

int axis_ticks(const Axis *axis, int wanted, Tick ticks[MOST_TICKS]) {
    if (!isnormal(axis->end - axis->start))
        return 0;
    return axis->logarithmic ? logarithmic_ticks(axis, wanted, ticks)
                             : linear_ticks(axis, wanted, ticks);
}
