#include "lib/convergence.h"

#include <float.h>
#include <math.h>

Convergence convergence_begin(const System *system, double accuracy, int limit, double rate) {
    const Tolerance *tolerance = &system->tolerance;
    const SolverOptions *options = &system->options;
    Convergence convergence = {
        .goal = 1e-15, .noise = 1e-12, .limit = limit, .rate = 1, .least_rate = 0.05};
    if (tolerance->in_play) {
        const double rounding = tolerance->relative > 0 ? 4 * DBL_EPSILON / tolerance->relative : 0;
        if (system->index > 1)
            accuracy *= 0.3;
        convergence = (Convergence){.goal = accuracy > rounding ? accuracy : rounding,
                                    .noise = rounding,
                                    .limit = limit,
                                    .rate = rate};
        /* An error in an algebraic state does not shrink with the step, so it spoils the error
         * tests that follow. And a slow component hides behind the others in the first updates. */
        if (system->index > 0)
            convergence.least_rate = 0.2;
        /* No update of more than ten tolerances goes unchecked. */
        if (convergence.rate < 0.1 * accuracy)
            convergence.rate = 0.1 * accuracy;
    }
    /* A first update says nothing of what it does to the other blocks, whatever the last rate. */
    convergence.lags = system->model->blocks > 1;
    if (convergence.lags) {
        convergence.rate = fmax(convergence.rate, 0.5);
        convergence.limit++;
    }
    if (!isnan(options->newton_tolerance))
        convergence.goal = options->newton_tolerance;
    if (!isnan(options->newton_iterations))
        convergence.limit = (int)options->newton_iterations;
    return convergence;
}

const Vector *convergence_weights(System *system, const Vector *y, Vector *spare) {
    if (system->tolerance.in_play)
        return system->tolerance.weights;
    Space *space = &system->space;
    /* Rounding is relative to the old state too, which a stiff step may leave far behind. */
    const double largest = fmax(vector_max_norm(space, y), vector_max_norm(space, system->state));
    space->kernels.weigh(space, spare, y, system->state, 1,
                         1e-3 * (largest > 1e3 * SMALLEST_TOLERANCE ? largest : 1));
    tolerance_relax_index_two(&system->tolerance, spare);
    return spare;
}

void convergence_trust(Convergence *convergence, const System *system) {
    const double noise = system->tolerance.in_play ? 0.2 : 1e-8;
    convergence->noise = convergence->noise > noise ? convergence->noise : noise;
    if (system->tolerance.in_play)
        convergence->least_rate *= 0.1;
}

Verdict convergence_judge(Convergence *self, double norm) {
    if (!(norm < INFINITY))
        return DIVERGED;
    const bool measured = self->iterations++ > 0;
    if (measured)
        self->rate = norm / self->last_norm;
    self->last_norm = norm;
    /* An error can take an iteration to pass from one equation to the next. */
    const bool catching_up = self->iterations == 2 && (self->lags || norm <= self->noise);
    if (measured && self->rate > 0.5 && norm <= self->noise &&
        (self->iterations > 2 || self->limit == 2))
        return CONVERGED;
    if (measured && self->rate >= 0.95 && !catching_up)
        return norm <= 1e-3 * self->goal ? CONVERGED : DIVERGED;
    /* The remaining error is the sum of the updates to come: norm rate / (1 - rate). */
    const double rate = self->rate > 0.95               ? 0.95
                        : self->rate > self->least_rate ? self->rate
                                                        : self->least_rate;
    const double allowed = self->goal * (1 - rate);
    double remaining = norm * rate;
    if (remaining <= allowed)
        return CONVERGED;
    if (self->iterations >= self->limit)
        return TOO_SLOW;
    if (!measured || catching_up || norm <= self->noise)
        return ITERATE;
    for (int k = self->iterations; k < self->limit && remaining > allowed; k++)
        remaining *= rate;
    return remaining <= allowed ? ITERATE : TOO_SLOW;
}
