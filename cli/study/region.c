/* Rays and arcs in the plane of z are sampled, and the edge of the region is found by bisection. */
#include "cli/study/region.h"

#include <math.h>

/* |z| is sampled over these decades. Beyond them round-off, which grows like |z|, would decide. */
enum { FIRST_DECADE = -3, LAST_DECADE = 6, PER_DECADE = 24, BISECTIONS = 30 };

static const double slack = 1e-9;   /* growth up to 1 + slack counts as none */
static const double angle_step = 5; /* degrees */
static const double far_out = -1e8;

/* The angle is in degrees from the negative real axis. */
static double complex polar(double radius, double angle) {
    return angle == 90 ? radius * I : -radius * cexp(-I * angle * M_PI / 180);
}

static bool is_stable(Probe *probe, double radius, double angle) {
    return probe_growth(probe, polar(radius, angle), MANY_STEPS) <= 1 + slack + 1e-14 * radius;
}

/* Each point costs a multistep method a long run, so it is sampled half as densely. */
static int stride(const Probe *probe) {
    return probe->multistep ? 2 : 1;
}

static double radius_at(double index) {
    return pow(10, index / PER_DECADE);
}

/* The edge between a stable and an unstable point, each a radius and an angle. */
typedef struct Place {
    double radius, angle;
} Place;

static Place bisect(Probe *probe, Place stable, Place unstable) {
    for (int i = 0; i < BISECTIONS; i++) {
        const Place middle = {(stable.radius + unstable.radius) / 2,
                              (stable.angle + unstable.angle) / 2};
        *(is_stable(probe, middle.radius, middle.angle) ? &stable : &unstable) = middle;
    }
    return stable;
}

static double reach(Probe *probe, double angle) {
    double stable = 0;
    for (int i = 2 * FIRST_DECADE * PER_DECADE; i <= 2 * LAST_DECADE * PER_DECADE;
         i += stride(probe)) {
        const double radius = radius_at(i / 2.0);
        if (is_stable(probe, radius, angle)) {
            stable = radius;
            continue;
        }
        const double limit = bisect(probe, (Place){stable, angle}, (Place){radius, angle}).radius;
        /* A growth of 1 + c |z|^k only hides in the slack: it is unstable from the origin on. */
        const double just_inside = probe_growth(probe, polar(0.9 * limit, angle), MANY_STEPS);
        return limit < 10 && just_inside > 1 + slack / 100 ? 0 : limit;
    }
    return INFINITY;
}

/* How far the arc of this radius is stable, up to the angle `most`. */
static double stable_angle(Probe *probe, double radius, double most) {
    for (double stable = 0; stable < most;) {
        const double next = fmin(stable + stride(probe) * angle_step, most);
        if (!is_stable(probe, radius, next))
            return bisect(probe, (Place){radius, stable}, (Place){radius, next}).angle;
        stable = next;
    }
    return most;
}

static double widest_sector(Probe *probe) {
    double angle = 90, tightest = 0;
    for (int i = FIRST_DECADE * PER_DECADE; i <= LAST_DECADE * PER_DECADE; i += stride(probe)) {
        const double here = stable_angle(probe, radius_at(i), angle);
        tightest = here < angle ? i : tightest;
        angle = here;
    }
    for (int i = -8; i <= 8 && angle < 90; i++)
        angle = stable_angle(probe, radius_at(tightest + stride(probe) * i / 8.0), angle);
    return angle;
}

Region region_measure(Probe *probe) {
    Region region = {.real_limit = reach(probe, 0),
                     .imaginary_limit = reach(probe, 90),
                     .stiff_growth = INFINITY,
                     .stability = TACTUS_CONDITIONALLY_STABLE};
    if (isfinite(region.real_limit))
        return region;
    region.angle = widest_sector(probe);
    region.stiff_growth = probe_growth(probe, far_out, MANY_STEPS);
    /* It tends to zero if it is lost in round-off, or still falls like a power of |z|. */
    if (region.stiff_growth < 1e-6 ||
        region.stiff_growth < 0.6 * probe_growth(probe, far_out / 100, MANY_STEPS))
        region.stiff_growth = 0;
    if (region.angle < 90 || isfinite(region.imaginary_limit))
        region.stability = region.angle > 0.01 ? TACTUS_A_ALPHA_STABLE : region.stability;
    else
        region.stability = region.stiff_growth == 0 ? TACTUS_L_STABLE : TACTUS_A_STABLE;
    return region;
}
