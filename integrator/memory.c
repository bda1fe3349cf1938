#include "integrator/memory.h"

#include <limits.h>

#include "integrator/events.h"
#include "integrator/output.h"
#include "integrator/sensitivity/sensitivity.h"
#include "lib/consistency.h"

static void archive_clock(Archive *archive, Clock *clock) {
    archive_real(archive, &clock->t);
    archive_real(archive, &clock->carry);
    archive->failed |= !isfinite(clock->t + clock->carry);
}

static void archive_statistics(Archive *archive, tactus_statistics *statistics) {
    int64_t *const counts[] = {&statistics->steps,
                               &statistics->rejected_steps,
                               &statistics->evaluations,
                               &statistics->jacobians,
                               &statistics->factorizations,
                               &statistics->newton_iterations,
                               &statistics->linear_iterations,
                               &statistics->reductions,
                               &statistics->events,
                               &statistics->method_switches};
    for (int i = 0; i < COUNT_OF(counts); i++)
        archive_count(archive, counts[i]);
}

void memory_archive_core(tactus_integrator *self, Archive *archive) {
    Progress *progress = &self->progress;
    System *system = &self->system;
    int outcome = (int)progress->outcome;
    archive_integer(archive, &outcome, TACTUS_RUNNING, TACTUS_STOPPED_BY_OBSERVER);
    progress->outcome = (tactus_outcome)outcome;
    archive_flag(archive, &progress->started);
    archive_clock(archive, &progress->now);
    archive_vector(archive, &system->space, present_state(self));
    archive_reals(archive, system->parameters, self->model->parameter_count);
    for (int k = 0; k < self->model->switch_count; k++)
        archive_flag(archive, &system->switches[k]);
    if (self->events)
        events_archive(self->events, archive);
    archive_statistics(archive, &system->statistics);
}

void memory_restart_from_core(tactus_integrator *self) {
    Progress *progress = &self->progress;
    if (!progress->started)
        return;
    if (progress->outcome == TACTUS_REACHED_FINAL_TIME)
        progress->outcome = TACTUS_RUNNING;
    progress->start = progress->end = progress->now;
    progress->step = (Step){.t = progress->now.t, .t_end = progress->now.t};
    progress->milestone = progress->now.t;
    progress->restart_due = true;
    system_prepare(&self->system);
    output_skip(self);
}

static void archive_step(Archive *archive, Step *step) {
    archive_real(archive, &step->t);
    archive_real(archive, &step->h);
    archive_real(archive, &step->t_end);
    archive_integer(archive, &step->order, 0, MAX_TERMS);
}

static void archive_progress(tactus_integrator *self, Archive *archive) {
    Progress *progress = &self->progress;
    archive_clock(archive, &progress->start);
    archive_clock(archive, &progress->end);
    archive_step(archive, &progress->step);
    double *const reals[] = {
        &progress->error,     &progress->seen,      &progress->restart_time,  &progress->step_limit,
        &progress->milestone, &progress->last_gain, &self->context.final_time};
    bool *const flags[] = {&progress->has_step,        &progress->restart_due,
                           &progress->nudged,          &progress->steady,
                           &self->context.first_start, &self->system.tolerance.in_play};
    for (int i = 0; i < COUNT_OF(reals); i++)
        archive_real(archive, reals[i]);
    for (int i = 0; i < COUNT_OF(flags); i++)
        archive_flag(archive, flags[i]);
    archive_integer(archive, &progress->order, 0, MAX_TERMS);
    archive_integer(archive, &progress->breakpoint, 0, self->breakpoint_count);
    archive_integer(archive, &progress->active, 0, self->method_count - 1);
    archive_integer(archive, &progress->next_active, 0, self->method_count - 1);
    archive_integer(archive, &progress->limited_steps, 0, INT_MAX);
    archive_integer(archive, &progress->clipped_steps, 0, INT_MAX / 2);
    archive_count(archive, &self->output->next);
    archive->failed |= self->output->next < 0 || !(progress->seen >= 0 && progress->seen <= 1) ||
                       (progress->seen < 1 && !progress->has_step) ||
                       !isfinite(self->context.final_time);
}

static void archive_method(Method *method, Archive *archive) {
    Stepper *stepper = method->stepper;
    StepControl *control = method->control;
    int state = (int)control->state;
    archive_count(archive, &method->steps);
    archive_integer(archive, &state, UNINITIALIZED, READY_FOR_NEXT_STEP);
    control->state = (ControlState)state;
    archive_real(archive, &control->size);
    archive_integer(archive, &control->order,
                    control->kind->chooses_order && state != UNINITIALIZED ? 1 : 0,
                    stepper->traits.order);
    if (control->kind->archive)
        control->kind->archive(control, archive);
    if (stepper->kind->archive)
        stepper->kind->archive(stepper, archive);
}

void memory_archive_exact(tactus_integrator *self, Archive *archive) {
    System *system = &self->system;
    const tactus_statistics statistics =
        system->statistics; /* restoring factors again, uncounted */
    if (archive->reading)
        system_prepare(system);
    archive_integer(archive, &system->epoch, 0, 1 << 30);
    archive_real(archive, &system->tolerance.index_two_factor);
    archive_progress(self, archive);
    archive_space(archive, &system->space);
    consistency_archive(system, archive);
    for (int i = 0; i < self->method_count; i++)
        archive_method(&self->methods[i], archive);
    if (self->chooser)
        self->chooser->kind->archive(self->chooser, archive);
    IntegrationControl *strategy = self->integration_control;
    if (strategy && strategy->kind->archive)
        strategy->kind->archive(strategy, archive);
    if (self->buffer)
        buffer_archive(self->buffer, archive);
    if (self->polisher)
        newton_archive(self->polisher, archive);
    if (self->sensitivity)
        sensitivity_archive(self, archive);
    system->statistics = statistics;
}
