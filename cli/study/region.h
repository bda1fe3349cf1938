/* The stability region of a method: where in the plane of z its growth is at most 1. */
#ifndef CLI_STUDY_REGION_H
#define CLI_STUDY_REGION_H

#include "cli/study/growth.h"

typedef struct Region {
    /* How far it reaches from the origin along the negative real and the imaginary axis. */
    double real_limit, imaginary_limit;
    double angle;        /* of the widest sector about the negative real axis in it, in degrees */
    double stiff_growth; /* far out on the negative real axis */
    tactus_stability stability;
} Region;

Region region_measure(Probe *probe);

/* Draws the region, with contours of the growth inside it. */
tactus_status region_draw(Probe *probe, const Region *region, const char *title, const char *path,
                          tactus_error *error);

#endif
