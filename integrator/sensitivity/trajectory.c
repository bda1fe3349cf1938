#include "integrator/sensitivity/trajectory.h"

#include <limits.h>
#include <string.h>

#include "integrator/restart.h"
#include "integrator/sampling.h"
#include "lib/consistency.h"

enum { MAX_PIECES = 256, MAX_HALVINGS = 10, FIRST_ROOM = 2048, NODE_OVERHEAD_BYTES = 256 };

/* The barycentric formula for Chebyshev points, with the denominators multiplied out. It passes
 * through the nodes even where rounding has moved their times. */
static void evaluate(Interpolator *interpolator, const Node *nodes, int count, int interval,
                     double t, Vector *x) {
    (void)interval;
    const double per_length = 1 / (nodes[count - 1].t - nodes[0].t);
    double weights[MAX_TERMS], product = 1, sum = 0;
    Vector *terms[MAX_TERMS];
    for (int j = 0; j < count; j++) {
        weights[j] = j == 0 || j == count - 1 ? product / 2 : product;
        product *= (nodes[j].t - t) * per_length;
        terms[j] = nodes[j].x;
    }
    product = 1;
    for (int j = count - 1; j >= 0; j--) {
        sum += weights[j] *= product;
        product *= (t - nodes[j].t) * per_length;
    }
    vector_combine(interpolator->space, x, NULL, 1 / sum, count, weights, terms);
}

static const InterpolatorKind chebyshev_interpolator = {
    .reach = MAX_DEGREE, .create = interpolator_create, .evaluate = evaluate};

tactus_status trajectory_initialize(Trajectory *self, Curve *curve, double bytes,
                                    tactus_error *error) {
    tactus_integrator *integrator = curve->integrator;
    const tactus_model *model = integrator->model;
    Arena *arena = &integrator->arena;
    const int size =
        integrator->system.form == TACTUS_IMPLICIT_FORM ? 2 * model->size : model->size;
    const bool restarts = integrator->events || integrator->breakpoint_count > 0;
    /* The buffer grows by half at a time. */
    const double nodes = bytes / 1.5 / ((double)size * sizeof(double) + NODE_OVERHEAD_BYTES);
    *self = (Trajectory){integrator, curve, .node_limit = (int)fmin(nodes, INT_MAX / 4),
                         .stretch_limit = restarts ? MAX_STRETCHES : 2};
    space_initialize(&self->space, arena, size, NULL, 1, &integrator->system.statistics);
    for (int j = 0; j <= MAX_DEGREE; j++) {
        self->samples[j] = vector_create_scratch(&self->space);
        for (int degree = 1; degree <= MAX_DEGREE; degree++)
            self->cosines[degree][j] = cos(M_PI * j / degree);
    }
    self->point = vector_create_scratch(&self->space);
    for (Stretch *stretch = self->stretches; stretch < self->stretches + self->stretch_limit;
         stretch++) {
        stretch->parameters = NEW_ARRAY(arena, double, model->parameter_count);
        stretch->switches = NEW_ARRAY(arena, bool, model->switch_count);
        stretch->algebraic = NEW_ARRAY(arena, bool, size - model->size);
        if (integrator->events)
            jump_initialize(&stretch->ending, arena, model);
    }
    TRY(arena_status(arena, error));
    return buffer_create(&self->space, &chebyshev_interpolator, integrator->context.direction,
                         (int)fmin(nodes, FIRST_ROOM), &self->buffer, error);
}

void trajectory_clear(Trajectory *self) {
    buffer_clear(self->buffer);
    self->stretch_count = self->cursor = 0;
    self->first_step = self->integrator->system.statistics.steps;
}

bool trajectory_is_full(const Trajectory *self) {
    return buffer_count(self->buffer) >= self->node_limit ||
           self->stretch_count == self->stretch_limit;
}

/* The node at the fraction theta of the last step, or at the restart if there is no step. */
static void take_sample(Trajectory *self, double theta, Vector *node) {
    tactus_integrator *integrator = self->integrator;
    const int size = integrator->model->size;
    const Vector *x = curve_state(self->curve, theta);
    memcpy(node->data, x->data, size * sizeof(double));
    if (integrator->system.form != TACTUS_IMPLICIT_FORM)
        return;
    Vector xdot = {node->data + size, NULL};
    if (!integrator->progress.has_step) {
        vector_copy(integrator->context.space, &xdot, integrator->context.xdot);
        return;
    }
    sample_slope(integrator, theta, x, &xdot);
    system_slope(&integrator->system, ALL_TERMS, step_time(&integrator->progress.step, theta), x,
                 &xdot);
}

/* Just before any breakpoint. */
static double latest_time(const Progress *progress) {
    return progress->seen < 1 ? progress->now.t : progress->step.t_end;
}

tactus_status trajectory_open(Trajectory *self, tactus_error *error) {
    const tactus_integrator *integrator = self->integrator;
    const Progress *progress = &integrator->progress;
    Stretch *stretch = &self->stretches[self->stretch_count++];
    stretch->first = stretch->last = progress->now.t;
    /* At a break the buffer gives the state before it, so a later stretch starts just after. */
    stretch->earliest = stretch->latest = progress->has_step ? latest_time(progress)
                                          : self->stretch_count > 1
                                              ? nextafter(stretch->first, far_end(integrator))
                                              : restart_evaluation_time(integrator);
    stretch->ending.matters = false;
    memcpy(stretch->parameters, integrator->system.parameters,
           integrator->model->parameter_count * sizeof(double));
    memcpy(stretch->switches, integrator->system.switches,
           integrator->model->switch_count * sizeof(bool));
    if (integrator->system.form == TACTUS_IMPLICIT_FORM)
        memcpy(stretch->algebraic,
               integrator->system.consistency->constraints->null_space.algebraic,
               integrator->model->size * sizeof(bool));
    take_sample(self, progress->seen, self->point);
    return buffer_append(self->buffer, stretch->first, self->point, NULL, true, error);
}

/* The larger of the last two Chebyshev coefficients of x, as curve_error measures it. */
static double tail_size(Trajectory *self) {
    const Context *context = &self->integrator->context;
    double size = 0;
    for (int degree = MAX_DEGREE - 1; degree <= MAX_DEGREE; degree++) {
        double weights[MAX_DEGREE + 1];
        for (int j = 0; j <= MAX_DEGREE; j++)
            weights[j] = (j % 2 ? -1 : 1) *
                         (degree < MAX_DEGREE ? self->cosines[MAX_DEGREE][j] : 1) /
                         (j % MAX_DEGREE == 0 ? 2 : 1);
        vector_combine(context->space, self->point, NULL, 1.0 / MAX_DEGREE, MAX_DEGREE + 1, weights,
                       self->samples);
        size = fmax(size, curve_error(self->curve, self->point));
    }
    return size;
}

/* A degree of 0 asks for the highest, on pieces that are halved until it suffices. */
static tactus_status add_piece(Trajectory *self, double from, double to, int degree, int halvings,
                               tactus_error *error) {
    const int last = degree > 0 ? degree : MAX_DEGREE;
    double thetas[MAX_DEGREE + 1];
    for (int j = 0; j <= last; j++) {
        thetas[j] = j == last ? to : from + (to - from) * (1 - self->cosines[last][j]) / 2;
        take_sample(self, thetas[j], self->samples[j]);
    }
    if (degree == 0 && halvings < MAX_HALVINGS && tail_size(self) > 1) {
        TRY(add_piece(self, from, (from + to) / 2, 0, halvings + 1, error));
        return add_piece(self, (from + to) / 2, to, 0, halvings + 1, error);
    }
    const tactus_integrator *integrator = self->integrator;
    for (int j = 0; j <= last; j++) {
        /* The last node of the buffer is where this piece starts, to the bit. */
        const double t = j == 0 ? buffer_node(self->buffer, buffer_count(self->buffer) - 1).t
                         : thetas[j] == integrator->progress.seen
                             ? integrator->progress.now.t
                             : sample_time(integrator, thetas[j]).t;
        TRY(buffer_append(self->buffer, t, self->samples[j], NULL, j == 0, error));
    }
    return TACTUS_OK;
}

/* That of the dense output, which the piece then repeats. Where it is polished, or is a shorter
 * step of a stiff method, it is no polynomial. */
static int choose_degree(const Trajectory *self) {
    tactus_integrator *integrator = self->integrator;
    const Traits *traits = &active_method(integrator)->stepper->traits;
    const Tolerance *tolerance = &integrator->system.tolerance;
    const int order = integrator->progress.order;
    if (self->curve->polished || (traits->implicit && !traits->multistep && !traits->polish_output))
        return tolerance->in_play ? 0 : MAX_DEGREE;
    /* The steps of BDF are so short that a cubic follows them, but for tight tolerances. */
    if (traits->multistep && order > 3 && order <= 5 && tolerance->in_play &&
        tolerance->relative >= 1e-8)
        return 3;
    return order < 2 ? 2 : order < MAX_DEGREE ? order : MAX_DEGREE;
}

tactus_status trajectory_add_step(Trajectory *self, double from, int pieces, tactus_error *error) {
    const Progress *progress = &self->integrator->progress;
    const int degree = choose_degree(self), count = pieces < MAX_PIECES ? pieces : MAX_PIECES;
    const double width = (progress->seen - from) / count;
    for (int k = 0; k < count; k++)
        TRY(add_piece(self, from + k * width,
                      k + 1 == count ? progress->seen : from + (k + 1) * width, degree, 0, error));
    Stretch *stretch = trajectory_last_stretch(self);
    stretch->last = progress->now.t;
    stretch->latest = latest_time(progress);
    stretch->method = progress->active;
    self->cursor = buffer_count(self->buffer) - 1;
    return TACTUS_OK;
}

const double *trajectory_state(Trajectory *self, double t) {
    buffer_interpolate(self->buffer, t, self->point);
    model_clip_nonnegative(self->integrator->model, self->point->data);
    return self->point->data;
}

static double node_time(const Trajectory *self, int index) {
    return buffer_node(self->buffer, index).t;
}

static int piece_start(const Trajectory *self, int last) {
    int first = last;
    while (first > 0 && node_time(self, first - 1) != node_time(self, first))
        first--;
    return first;
}

double trajectory_step_limit(Trajectory *self, double t, double factor) {
    const int direction = self->integrator->context.direction;
    const double rounding = 16 * DBL_EPSILON * fabs(t);
    double limit = DBL_MAX;
    for (int last = self->cursor; last > 0;) {
        const int first = piece_start(self, last);
        const double near = direction * (t - node_time(self, last)),
                     far = direction * (t - node_time(self, first));
        last = first - 1;
        if (far <= rounding) {
            self->cursor = last;
            continue;
        }
        if (factor == 0)
            return far;
        if (near >= limit)
            break;
        limit = fmin(limit, fmax(fmax(near, rounding), factor * (far - near)));
    }
    return limit;
}
