/* Where a run meets its sensitivities. All but the first two need integrator->sensitivity. */
#ifndef INTEGRATOR_SENSITIVITY_SENSITIVITY_H
#define INTEGRATOR_SENSITIVITY_SENSITIVITY_H

#include "integrator/integrator.h"
#include "params/settings.h"

void sensitivity_declare(Schema *root);

/* Before anything else is built. Sets integrator->sensitivity if the tree asks for one, and may
 * replace integrator->model by one of several blocks. */
tactus_status sensitivity_create(tactus_integrator *integrator, Section root, tactus_error *error);

/* After everything else is built. */
tactus_status sensitivity_complete(tactus_integrator *integrator, const tactus_settings *settings,
                                   tactus_error *error);

/* Around each restart; at the first, progress.has_step is false. Before it, the watches that have
 * crossed are marked and no event has acted. After it, the state and context.xdot are consistent,
 * and the method has yet to start. */
tactus_status sensitivity_before_restart(tactus_integrator *integrator, tactus_error *error);
tactus_status sensitivity_after_restart(tactus_integrator *integrator, tactus_error *error);

/* The run has moved through the last step, from the fraction `from` to progress.seen. */
tactus_status sensitivity_step(tactus_integrator *integrator, double from, tactus_error *error);

/* The run has ended well. */
tactus_status sensitivity_finish(tactus_integrator *integrator, tactus_error *error);

void sensitivity_reset(tactus_integrator *integrator);
void sensitivity_archive(tactus_integrator *integrator, Archive *archive);

#endif
