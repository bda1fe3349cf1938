/* `tactus stability`: what a method does to x' = z x. */
#include <math.h>
#include <stdio.h>

#include "cli/commands.h"
#include "cli/report.h"
#include "cli/study/region.h"

static void print_measure(Sink *out, const char *name, double value) {
    if (isinf(value))
        sink_print(out, "%-20s unbounded\n", name);
    else
        sink_print(out, "%-20s %.4g\n", name, value);
}

static const char *yes_if(bool condition) {
    return condition ? "yes" : "no";
}

static tactus_status conduct(Probe *probe, const Options *options, Sink *out, tactus_error *error) {
    TRY(probe_build(probe, options, error));
    const Region region = region_measure(probe);
    const int order = probe->order;
    sink_print(out, "%-20s %s\n%-20s %d\n", "method", probe->method, "order", order);
    print_measure(out, "real limit", region.real_limit);
    print_measure(out, "imaginary limit", region.imaginary_limit);
    if (region.stability == TACTUS_CONDITIONALLY_STABLE)
        sink_print(out, "%-20s no\n", "A(alpha)-stable");
    else
        sink_print(out, "%-20s yes, alpha = %.2f degrees\n", "A(alpha)-stable", region.angle);
    print_measure(out, "growth at infinity", region.stiff_growth);
    sink_print(out, "%-20s %s\n", "A-stable", yes_if(region.stability >= TACTUS_A_STABLE));
    sink_print(out, "%-20s %s\n", "L-stable", yes_if(region.stability == TACTUS_L_STABLE));
    sink_flush(out);
    report_lines("warning: steps failed at some z, which count as unstable",
                 probe->failure.message);
    char title[256];
    snprintf(title, sizeof title, "Stability of %s, order %d", probe->method, order);
    return options->plot ? region_draw(probe, &region, title, options->plot, error) : TACTUS_OK;
}

tactus_status perform_stability(const Options *options, Sink *out, tactus_error *error) {
    Probe probe = {0};
    const tactus_status status = conduct(&probe, options, out, error);
    job_release(&probe.job);
    return status;
}
