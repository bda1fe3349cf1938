/* The range of orders of a stepper that has the parameters `Min Order` and `Max Order`. */
#ifndef STEPPER_ORDERS_H
#define STEPPER_ORDERS_H

#include "stepper/stepper.h"

static inline tactus_status orders_check(Section section, int lowest, int highest,
                                         tactus_error *error) {
    if (lowest > highest)
        return REFUSE_KEY(section, "Min Order", error, "%d is above Max Order, which is %d", lowest,
                          highest);
    return TACTUS_OK;
}

/* The order in [lowest, highest] that is nearest to `wanted`. */
static inline int orders_clip(int wanted, int lowest, int highest) {
    return wanted > highest ? highest : wanted < lowest ? lowest : wanted;
}

#endif
