#include "cli/plot/scales.h"

static const double early_time = 0.01, much_movement = 0.35, first_movement = 0.003;
static const double several_decades = 1e3;

static const double shallow =
    0.01; /* a dip below zero, beside its curve's peak, that is let pass */

/* Among many curves, values this small may be errors of integration, and decide nothing. */
static double negligible_size(const Trace *curves, int count) {
    return count > FEW_CURVES ? 1e-6 * peak_range(curves, count).high : 0;
}

/* When the curve has made this share of its total variation; infinite if it hardly moves. */
static double time_of_share(const Trace *curve, double share) {
    const Point *points = curve->points;
    double total = 0, sum = 0;
    for (int i = 1; i < curve->count; i++)
        total += fabs(points[i].y - points[i - 1].y);
    if (!(total > 1e-6 * peak_range(curve, 1).high))
        return INFINITY;
    for (int i = 1; i < curve->count; i++) {
        sum += fabs(points[i].y - points[i - 1].y);
        if (sum > share * total)
            return points[i].x;
    }
    return INFINITY;
}

Axis scale_for_time(const Trace *curves, int count, double elapsed) {
    const double negligible = negligible_size(curves, count);
    double soonest = INFINITY, start = INFINITY;
    for (int i = 0; i < count; i++) {
        if (peak_range(&curves[i], 1).high < negligible)
            continue;
        soonest = fmin(soonest, time_of_share(&curves[i], much_movement));
        start = fmin(start, time_of_share(&curves[i], first_movement));
    }
    if (soonest < early_time * elapsed && start > 0)
        return (Axis){pow(10, floor(log10(start))), elapsed, .logarithmic = true};
    return (Axis){.start = 0, .end = elapsed > 0 ? elapsed : 1};
}

Range peak_range(const Trace *curves, int count) {
    Range peaks = NO_RANGE;
    for (int i = 0; i < count; i++) {
        const Range range = trace_range(&curves[i]);
        if (range.low < 0 || range.high > 0)
            range_include(&peaks, fmax(-range.low, range.high));
    }
    return peaks;
}

/* A curve that touches zero is shown for some decades below its peak, and to its end. */
static double lowest_shown(const Trace *curve, Range range) {
    const double last = curve->points[curve->count - 1].y;
    return range.low > 0 ? range.low
                         : fmin(range.high / several_decades, last > 0 ? last : INFINITY);
}

Axis scale_for_values(const Trace *curves, int count, const char *label) {
    const Range peaks = peak_range(curves, count);
    const double negligible = negligible_size(curves, count);
    Range all = NO_RANGE, shown = NO_RANGE;
    bool negative = false, wide = peaks.high > several_decades * peaks.low;
    for (int i = 0; i < count; i++) {
        const Range range = trace_range(&curves[i]);
        range_include(&all, range.low);
        range_include(&all, range.high);
        negative = negative || range.low < -fmax(shallow * range.high, negligible);
        wide = wide || (range.low > 0 && range.high > several_decades * range.low);
        if (range.high > negligible)
            range_include(&shown, lowest_shown(&curves[i], range));
    }
    if (negative || !wide)
        return axis_around(all, false, label);
    return axis_around((Range){fmax(shown.low, 1e-16 * all.high), all.high}, true, label);
}
