/* The parameters of the BDF control. The BDF stepper lists them too. */
#ifndef STEPPER_CONTROL_BDF_H
#define STEPPER_CONTROL_BDF_H

#include "params/schema.h"

enum { BDF_CONTROL_MAX_ORDER = 5 };

/* The list `magicNumbers`. */
typedef struct BdfConstants {
    double first_safety, first_fraction, start_up_growth;
    double lowering_safety, raising_safety;
    double retry_factor, error_safety, error_floor;
    double min_ratio, max_shrinking_ratio, growth_threshold, growth;
    int max_failures;
    double min_size, max_size, inverse_max_size; /* max_size may be NAN */
    VerboseOptions verbose;
} BdfConstants;

typedef struct BdfOptions {
    int min_order, max_order;
    double relative_tolerance, absolute_tolerance;
    bool constant_size, tight_solves, fail_unconverged;
    double stop_time; /* or NAN */
    BdfConstants constants;
} BdfOptions;

extern const Parameter bdf_control_parameters[];

#endif
