/* Takes each step as it is requested. All operations are the defaults. */
#include "stepper/registry.h"

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    (void)section;
    *control = NEW(stepper->context->arena, StepControl);
    if (!*control)
        return OUT_OF_MEMORY(error);
    **control = (StepControl){.kind = kind, .stepper = stepper};
    return TACTUS_OK;
}

const StepControlKind fixed_control = {
    .part = {.name = "Fixed Step Control Strategy",
             .help = "Accepts every step whose equations were solved. It serves fixed steps only."},
    .fixed_only = true,
    .create = create,
};
