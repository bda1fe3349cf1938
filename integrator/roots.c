/* A step is as long as the state allows, and a function can cross zero many times within it. So a
 * window marches through the step, and shrinks until its samples show that no zero hides between
 * them. A change of sign is then closed in by the Illinois method, guarded by bisection. */
#include "integrator/roots.h"

#include <string.h>

#include "integrator/sampling.h"

/* Unevenly spaced, so that no period escapes them all. */
static const double offsets[SAMPLES] = {0, 0.236, 0.4876, 0.7639, 1};

/* A window that is this fraction of the step holds a kink or a jump, and is taken as it is. */
#define NARROWEST 1e-12

typedef struct Bracket {
    double left, right;
    double *left_values, *right_values;
} Bracket;

static tactus_status sample(tactus_integrator *self, double theta, double *values,
                            tactus_error *error) {
    return events_evaluate(self, sample_time(self, theta).t, sample_state(self, theta, self->probe),
                           values, error);
}

/* The last sample is `right` itself, free of rounding. */
static double sample_position(double left, double right, int k) {
    return k + 1 < SAMPLES ? left + offsets[k] * (right - left) : right;
}

static void exchange(double **a, double **b) {
    double *kept = *a;
    *a = *b;
    *b = kept;
}

/* Compares the samples with the parabola through three of them. */
static bool is_resolved(const Events *events, int i) {
    double g[SAMPLES], nearest = INFINITY, misfit = 0;
    bool one_side = true;
    for (int k = 0; k < SAMPLES; k++) {
        g[k] = events->samples[k][i];
        nearest = fmin(nearest, fabs(g[k]));
        one_side &= (g[k] > 0) == (g[0] > 0);
    }
    const double rise = g[4] - g[0],
                 bend = (g[2] - g[0] - offsets[2] * rise) / (offsets[2] * (1 - offsets[2]));
    for (int k = 1; k < SAMPLES; k += 2)
        misfit = fmax(misfit, fabs(g[k] - g[0] - offsets[k] * (rise + (1 - offsets[k]) * bend)));
    if (!isfinite(rise + bend))
        return true;
    const bool clear = one_side && nearest >= 5 * misfit + 0.1 * fabs(bend);
    const bool monotonic = fabs(rise) >= 1.1 * fabs(bend) + 40 * misfit;
    return clear || monotonic;
}

static bool all_resolved(const Events *events) {
    for (int i = 0; i < events->count; i++)
        if (!is_resolved(events, i))
            return false;
    return true;
}

static bool fires(const tactus_integrator *self, int i, double value) {
    const Events *events = self->events;
    if (!events_has_crossed(events, i, value))
        return false;
    return i >= events->event_count || self->model->events[i].direction != events->watches[i].side;
}

static bool any_fires(const tactus_integrator *self, const double *values) {
    for (int i = 0; i < self->events->count; i++)
        if (fires(self, i, values[i]))
            return true;
    return false;
}

/* Takes note of the side of each function that does not fire at these values. */
static void follow_sides(const tactus_integrator *self, const double *values) {
    Events *events = self->events;
    for (int i = 0; i < events->count; i++) {
        Watch *watch = &events->watches[i];
        if (fires(self, i, values[i]) || !(fabs(values[i]) > watch->band))
            continue;
        watch->side = values[i] > 0 ? 1 : -1;
        watch->band = 0;
        watch->rebound = 0;
    }
}

/* An event that should have gone back to where it came from, but leaves its surface on the other
 * side, has crossed again too soon to be resolved. */
static tactus_status check_rebounds(const tactus_integrator *self, const double *values,
                                    tactus_error *error) {
    for (int i = 0; i < self->events->event_count; i++) {
        const Watch *watch = &self->events->watches[i];
        if (watch->side == 0 && watch->rebound * values[i] < -watch->band)
            return events_report_pile_up(self, i, error);
    }
    return TACTUS_OK;
}

/* The earliest zero of the secants, as a fraction of the bracket; `bias` weighs the left values. */
static double secant_fraction(const tactus_integrator *self, const Bracket *bracket, double bias) {
    double fraction = 1;
    for (int i = 0; i < self->events->count; i++) {
        const double left = bias * bracket->left_values[i],
                     zero = left / (left - bracket->right_values[i]);
        if (fires(self, i, bracket->right_values[i]))
            fraction = fmin(fraction, zero >= 0 ? zero : 0.5);
    }
    return fraction;
}

static tactus_status close_in(tactus_integrator *self, Bracket *bracket, tactus_error *error) {
    Events *events = self->events;
    double bias = 1, earlier_width = INFINITY;
    for (int round = 0, last_moved = 0;; round++) {
        const double width = bracket->right - bracket->left,
                     precision = 2 * DBL_EPSILON * fmax(bracket->right, 1e-6);
        if (width <= 2 * precision)
            return TACTUS_OK;
        const bool slow = round % 3 == 2 && width > earlier_width / 2;
        if (round % 3 == 2 || round == 0)
            earlier_width = width;
        const double guess =
            bracket->left + width * (slow ? 0.5 : secant_fraction(self, bracket, bias));
        const double theta =
            fmin(fmax(guess, bracket->left + precision), bracket->right - precision);
        TRY(sample(self, theta, events->probe, error));
        const int moved = any_fires(self, events->probe) ? 1 : -1;
        *(moved > 0 ? &bracket->right : &bracket->left) = theta;
        memcpy(moved > 0 ? bracket->right_values : bracket->left_values, events->probe,
               events->count * sizeof(double));
        bias = moved != last_moved ? 1 : moved > 0 ? bias / 2 : bias * 2;
        last_moved = moved;
    }
}

/* Crossings within rounding of the first are at the same instant. */
static tactus_status include_simultaneous(tactus_integrator *self, Bracket *bracket, double limit,
                                          tactus_error *error) {
    Events *events = self->events;
    const Progress *progress = &self->progress;
    const double t = sample_time(self, bracket->right).t, h = fabs(progress->step.h);
    const double tolerance =
        DBL_EPSILON * (2 * fabs(t) + 100 * fabs(t - self->context.initial_time));
    const double theta = fmin(bracket->right + tolerance / h, limit);
    if (events->count == 1 || theta <= bracket->right)
        return TACTUS_OK;
    TRY(sample(self, theta, events->probe, error));
    bool more = false;
    for (int i = 0; i < events->count; i++) {
        const bool earlier = fires(self, i, bracket->right_values[i]),
                   later = fires(self, i, events->probe[i]);
        if (earlier && !later)
            return TACTUS_OK;
        more |= later && !earlier;
    }
    if (!more)
        return TACTUS_OK;
    bracket->right = theta;
    memcpy(bracket->right_values, events->probe, events->count * sizeof(double));
    return TACTUS_OK;
}

static tactus_status locate(tactus_integrator *self, Bracket *bracket, double *to,
                            tactus_error *error) {
    Events *events = self->events;
    for (int i = 0; i < events->count; i++)
        events->sweep[i] = fabs(bracket->right_values[i] - bracket->left_values[i]);
    /* An algebraic state also carries the rounding of the states that it follows, which is like an
     * uncertainty in time; this is its share of the bracket. */
    const double blur = self->system.index == 0
                            ? 0
                            : 100 * DBL_EPSILON * fabs(sample_time(self, bracket->right).t) /
                                  fabs((bracket->right - bracket->left) * self->progress.step.h);
    TRY(close_in(self, bracket, error));
    TRY(include_simultaneous(self, bracket, *to, error));
    follow_sides(self, bracket->right_values);
    for (int i = 0; i < events->count; i++) {
        Watch *watch = &events->watches[i];
        watch->crossed = fires(self, i, bracket->right_values[i]);
        if (!watch->crossed)
            continue;
        /* What a function still changes by across the closed bracket is noise, unless it jumps. */
        const double change = fabs(bracket->right_values[i] - bracket->left_values[i]);
        watch->band = change < 0.1 * events->sweep[i]
                          ? change + fmin(blur, 1e-6) * events->sweep[i] + DBL_MIN
                          : 0;
    }
    memcpy(events->samples[0], bracket->right_values, events->count * sizeof(double));
    *to = bracket->right;
    return TACTUS_OK;
}

/* Looks through the samples of a window from `left` to `right`. */
static tactus_status scan_window(tactus_integrator *self, double left, double right, double *to,
                                 bool *found, tactus_error *error) {
    double **samples = self->events->samples;
    for (int k = 1; k < SAMPLES; k++) {
        TRY(check_rebounds(self, samples[k], error));
        if ((*found = any_fires(self, samples[k]))) {
            const double before = sample_position(left, right, k - 1),
                         after = sample_position(left, right, k);
            return locate(self, &(Bracket){before, after, samples[k - 1], samples[k]}, to, error);
        }
        follow_sides(self, samples[k]);
    }
    exchange(&samples[0], &samples[SAMPLES - 1]);
    return TACTUS_OK;
}

static tactus_status sample_window(tactus_integrator *self, double left, double right,
                                   tactus_error *error) {
    for (int k = 1; k < SAMPLES; k++)
        TRY(sample(self, sample_position(left, right, k), self->events->samples[k], error));
    return TACTUS_OK;
}

tactus_status roots_find(tactus_integrator *self, double from, double *to, bool *found,
                         tactus_error *error) {
    Events *events = self->events;
    const double h = fabs(self->progress.step.h);
    double width = fmin(1, fmax(events->window / h, 1e-3)), narrowest = NARROWEST;
    *found = false;
    for (double left = from; left < *to && !*found;) {
        const double right = left + 1.25 * width < *to ? left + width : *to;
        const bool can_shrink = right - left > 2 * narrowest;
        /* A function may be undefined further on in the step, past the zero that ends it. */
        const tactus_status status = sample_window(self, left, right, error);
        if (status != TACTUS_OK && (!can_shrink || self->system.space.fault))
            return status;
        const bool resolved = status == TACTUS_OK && all_resolved(events);
        if (!resolved && can_shrink) {
            width = (right - left) / 3;
            continue;
        }
        /* A function that is all rounding noise is never resolved; give way to it by degrees. */
        if (!resolved)
            narrowest *= narrowest < 10 * NARROWEST ? 1.1 : 2;
        TRY(scan_window(self, left, right, to, found, error));
        width = fmax(width * (right < *to ? 2 : 1), narrowest);
        left = right;
    }
    events->window = 2 * width * h;
    return TACTUS_OK;
}
