#include "integrator/sensitivity/quadrature.h"

#include "integrator/sampling.h"

enum { MAX_DEPTH = 44, MAX_PANELS = 1 << 20 };

/* Far from the nodes of every Radau method, at which its dense output is at its best. */
#define INSPECTED_POINT 0.44
/* A change up to this, in units of the tolerance, is within the error of the step itself. */
#define ALLOWED_POLISH 3
/* Polishing differentiates the dense output, and so has this much rounding, relative to x. */
#define POLISH_NOISE 1e-11

void curve_initialize(Curve *self, tactus_integrator *integrator) {
    self->integrator = integrator;
    for (int i = 0; i < COUNT_OF(self->spare); i++)
        self->spare[i] = vector_create_scratch(integrator->context.space);
}

Vector *curve_state(Curve *self, double theta) {
    tactus_integrator *integrator = self->integrator;
    if (theta == integrator->progress.seen)
        return present_state(integrator);
    if (self->polished || theta <= 0)
        return sample_state(integrator, theta, self->spare[0]);
    Stepper *stepper = active_method(integrator)->stepper;
    stepper->kind->interpolate(stepper, &integrator->progress.step, theta, self->spare[0]);
    model_clip_nonnegative(integrator->model, self->spare[0]->data);
    return self->spare[0];
}

double curve_error(const Curve *self, Vector *change) {
    const Context *context = &self->integrator->context;
    Tolerance *tolerance = context->tolerance;
    const double noise = tolerance->relative > 0 ? POLISH_NOISE / tolerance->relative : 0;
    return tolerance_norm(tolerance, change, context->trial, context->x) /
           fmax(ALLOWED_POLISH, noise);
}

void curve_inspect(Curve *self) {
    tactus_integrator *integrator = self->integrator;
    const Tolerance *tolerance = integrator->context.tolerance;
    const Space *space = integrator->context.space;
    const bool doubtful = active_method(integrator)->stepper->traits.polish_output;
    self->polished = doubtful && (!tolerance->in_play || integrator->progress.seen < 1);
    if (!doubtful || self->polished)
        return;
    Vector *change = sample_state(integrator, INSPECTED_POINT, self->spare[1]);
    vector_add(space, change, change, -1, curve_state(self, INSPECTED_POINT));
    self->polished = !(curve_error(self, change) <= 1);
}

static int point_count(int level) {
    return (1 << level) + 1;
}

/* The weight on [0, 1] of the node at this angle, in the rule of so many intervals. */
static double rule_weight(int intervals, double angle) {
    double sum = 1;
    for (int j = 1; 2 * j <= intervals; j++)
        sum -= (2 * j == intervals ? 1 : 2) * cos(2 * j * angle) / (4 * j * j - 1);
    return sum / intervals;
}

static void derive_rules(Quadrature *self) {
    double angles[QUADRATURE_POINTS] = {0, M_PI};
    for (int level = 1, k = 2; level < QUADRATURE_LEVELS; level++)
        for (int odd = 1; odd < 1 << level; odd += 2)
            angles[k++] = M_PI * odd / (1 << level);
    for (int k = 0; k < QUADRATURE_POINTS; k++)
        self->nodes[k] = (1 - cos(angles[k])) / 2;
    for (int level = 0; level < QUADRATURE_LEVELS; level++)
        for (int k = 0; k < point_count(level); k++)
            self->weights[level][k] = rule_weight(1 << level, angles[k]) / (k < 2 ? 2 : 1);
}

void quadrature_initialize(Quadrature *self, Arena *arena, tactus_integrator *integrator,
                           int size) {
    curve_initialize(&self->curve, integrator);
    space_initialize(&self->space, arena, size, NULL, 1, &integrator->system.statistics);
    Vector **const vectors[] = {&self->sum,        &self->mass,   &self->panel,
                                &self->difference, &self->scales, &self->earlier[0],
                                &self->earlier[1]};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = vector_create_scratch(&self->space);
    for (int k = 0; k < QUADRATURE_POINTS; k++)
        self->values[k] = vector_create_scratch(&self->space);
    derive_rules(self);
}

void quadrature_reset(Quadrature *self) {
    vector_fill(&self->space, self->sum, 0);
    vector_fill(&self->space, self->mass, 0);
    quadrature_restart(self);
}

void quadrature_archive(Quadrature *self, Archive *archive) {
    Vector *const kept[] = {self->sum, self->mass, self->values[0], self->earlier[0],
                            self->earlier[1]};
    for (int i = 0; i < COUNT_OF(kept); i++)
        archive_vector(archive, &self->space, kept[i]);
    archive_flag(archive, &self->has_first);
    archive_real(archive, &self->last_width);
}

static tactus_status evaluate(Quadrature *self, double theta, Vector *value, tactus_error *error) {
    const double t = step_time(&self->curve.integrator->progress.step, theta);
    if (self->integrand(self, t, curve_state(&self->curve, theta)->data, value->data) ==
        TACTUS_CONTINUE)
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED,
                "at t = %s a callback failed while the objective was integrated", NUMBER(t));
}

/* How far a rule is from the one before it, in units of the tolerance. */
static double rule_change(Quadrature *self, int level, double width) {
    double weights[QUADRATURE_POINTS];
    for (int k = 0; k < point_count(level); k++)
        weights[k] = self->weights[level][k] - self->weights[level - 1][k];
    vector_combine(&self->space, self->difference, NULL, width, point_count(level), weights,
                   self->values);
    return vector_norm(&self->space, self->difference, self->scales);
}

/* Leaves the integral in `panel`. A change is the error of the lower rule; where the changes fall
 * quickly, the higher rule is taken to be somewhat better. */
static double apply_rule(Quadrature *self, int level, double width) {
    const Space *space = &self->space;
    vector_combine(space, self->panel, NULL, width, point_count(level), self->weights[level],
                   self->values);
    space->kernels.weigh(space, self->scales, self->mass, self->panel, self->relative,
                         self->absolute);
    const double change = rule_change(self, level, width);
    return change > 1 && change < 30
               ? change * fmin(1, 4 * change / rule_change(self, level - 1, width))
               : change;
}

/* The same for Simpson's rule, which is too large by width^5 / 120 times the fourth divided
 * difference. That is taken off. */
static double apply_simpson(Quadrature *self, double width) {
    const Space *space = &self->space;
    const double back = self->last_width / width, nodes[] = {0, 1, 0.5, -back, -back / 2};
    Vector *const values[] = {self->values[0], self->values[1], self->values[2], self->earlier[0],
                              self->earlier[1]};
    double weights[COUNT_OF(nodes)];
    for (int j = 0; j < COUNT_OF(nodes); j++) {
        double product = 120;
        for (int k = 0; k < COUNT_OF(nodes); k++)
            product *= k == j ? 1 : nodes[j] - nodes[k];
        weights[j] = -1 / product;
    }
    vector_combine(space, self->difference, NULL, width, COUNT_OF(nodes), weights, values);
    vector_combine(space, self->panel, self->difference, width, 3, self->weights[1], values);
    space->kernels.weigh(space, self->scales, self->mass, self->panel, self->relative,
                         self->absolute);
    return vector_norm(&self->space, self->difference, self->scales);
}

static bool suits_simpson(Quadrature *self, double width) {
    const double back = self->last_width / width;
    return active_method(self->curve.integrator)->stepper->traits.multistep && back > 0.2 &&
           back < 3;
}

static void accept_panel(Quadrature *self, double width) {
    const Space *space = &self->space;
    vector_add(space, self->sum, self->sum, 1, self->panel);
    space->kernels.absolute(space, self->panel, self->panel);
    vector_add(space, self->mass, self->mass, 1, self->panel);
    vector_swap(self->earlier[0], self->values[0]);
    vector_swap(self->earlier[1], self->values[2]);
    vector_swap(self->values[0], self->values[1]);
    self->last_width = width;
    self->panels++;
}

/* At a mere jump, the narrowest panel adds next to nothing. */
static bool is_singular(Quadrature *self) {
    return vector_max_norm(&self->space, self->panel) >
           1e-4 * (self->first_guess + vector_max_norm(&self->space, self->mass));
}

static tactus_status add_panel(Quadrature *self, double from, double to, int depth,
                               tactus_error *error) {
    const Step *step = &self->curve.integrator->progress.step;
    const double width = (to - from) * step->h;
    const int first_level = depth == 0 && suits_simpson(self, width) ? 1 : 2;
    double estimate = INFINITY;
    for (int level = first_level, k = 1; level < QUADRATURE_LEVELS && estimate > 1; level++) {
        for (; k < point_count(level); k++)
            TRY(evaluate(self, k == 1 ? to : from + self->nodes[k] * (to - from), self->values[k],
                         error));
        estimate = level == 1 ? apply_simpson(self, width) : apply_rule(self, level, width);
    }
    if (!isfinite(estimate) && !vector_is_finite(&self->space, self->panel))
        return FAIL(error, TACTUS_FAILED,
                    "the Integrand of the objective, or its derivative, is not finite between t = "
                    "%s and %s",
                    NUMBER(step_time(step, from)), NUMBER(step_time(step, to)));
    if (depth == 0 && estimate > 1)
        self->first_guess = vector_max_norm(&self->space, self->panel);
    if (self->panels == MAX_PANELS || (depth == MAX_DEPTH && is_singular(self)))
        return FAIL(error, TACTUS_FAILED,
                    "near t = %s the Integrand of the objective, or its derivative, is singular or "
                    "varies too fast to be integrated",
                    NUMBER(step_time(step, from)));
    if (estimate <= 1 || depth == MAX_DEPTH) {
        accept_panel(self, width);
        return TACTUS_OK;
    }
    TRY(add_panel(self, from, (from + to) / 2, depth + 1, error));
    return add_panel(self, (from + to) / 2, to, depth + 1, error);
}

tactus_status quadrature_add_step(Quadrature *self, double from, tactus_error *error) {
    if (!self->has_first)
        TRY(evaluate(self, from, self->values[0], error));
    self->has_first = true;
    self->panels = 0;
    return add_panel(self, from, self->curve.integrator->progress.seen, 0, error);
}
