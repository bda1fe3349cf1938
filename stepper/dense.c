#include "stepper/dense.h"

void dense_weights(int stages, int degree, const double *coefficients, double theta,
                   double *weights) {
    for (int i = 0; i < stages; i++) {
        double sum = 0;
        for (int k = degree - 1; k >= 0; k--)
            sum = (sum + coefficients[i * degree + k]) * theta;
        weights[i] = sum;
    }
}

void dense_hermite(const Context *context, const Step *step, Vector *first_slope,
                   Vector *last_slope, double theta, Vector *x) {
    const double rest = 1 - theta, share = theta * theta * (3 - 2 * theta);
    const double weights[] = {-share, share, step->h * theta * rest * rest,
                              -step->h * theta * theta * rest};
    vector_combine(context->space, x, context->trial, 1, 4, weights,
                   (Vector *const[]){context->trial, context->x, first_slope, last_slope});
}

/* The bootstrap of Enright, Jackson, Norsett and Thomsen (1986). The derivative of the curve is
 *
 *     u'(theta) = sum_j slope_j l_j(theta) + C prod_j (theta - node_j),
 *
 * with l_j the Lagrange polynomials, and C such that the curve ends at the new state. Slopes taken
 * on a curve of order q give one of order q + 1, with one more node. */
enum { MAX_NODES = 8 };

/* The two ends, then inner nodes that are not symmetric, since C would then be undetermined. */
static const double nodes[MAX_NODES] = {0, 1, 0.3, 0.85, 0.1, 0.65, 0.96, 0.45};

struct Bootstrap {
    Context *context;
    int count; /* of nodes in the finished curve, which has order count + 1 */
    bool ready;
    Vector *slopes[MAX_NODES], *newer[MAX_NODES], *change, *point;
};

Bootstrap *bootstrap_create(Context *context, int order) {
    Bootstrap *self = NEW(context->arena, Bootstrap);
    if (!self)
        return NULL;
    self->context = context;
    self->count = order < 3 ? 2 : order > MAX_NODES ? MAX_NODES : order - 1;
    for (int j = 0; j < self->count; j++) {
        self->slopes[j] = vector_create_scratch(context->space);
        self->newer[j] = j < 2 ? NULL : vector_create_scratch(context->space);
    }
    self->change = vector_create_scratch(context->space);
    self->point = vector_create_scratch(context->space);
    return self;
}

void bootstrap_forget(Bootstrap *self) {
    self->ready = false;
}

/* The integral from 0 to theta of the product of (s - node_j) over all j but `skipped`, by the
 * Gauss rule of five points, which is exact up to degree 9. */
static double product_integral(int count, int skipped, double theta) {
    static const double points[] = {-0.9061798459386640, -0.5384693101056831, 0, 0.5384693101056831,
                                    0.9061798459386640};
    static const double weights[] = {0.2369268850561891, 0.4786286704993665, 128.0 / 225,
                                     0.4786286704993665, 0.2369268850561891};
    double sum = 0;
    for (int k = 0; k < COUNT_OF(points); k++) {
        double product = weights[k];
        for (int j = 0; j < count; j++)
            product *= j == skipped ? 1 : theta * (1 + points[k]) / 2 - nodes[j];
        sum += product;
    }
    return sum * theta / 2;
}

static void evaluate_curve(Bootstrap *self, int count, double h, double theta, Vector *x) {
    double weights[MAX_NODES + 1];
    Vector *terms[MAX_NODES + 1];
    const double share = product_integral(count, -1, theta) / product_integral(count, -1, 1);
    for (int j = 0; j < count; j++) {
        double at_node = 1;
        for (int k = 0; k < count; k++)
            at_node *= k == j ? 1 : nodes[j] - nodes[k];
        weights[j] = h *
                     (product_integral(count, j, theta) - share * product_integral(count, j, 1)) /
                     at_node;
        terms[j] = self->slopes[j];
    }
    weights[count] = share;
    terms[count] = self->change;
    vector_combine(self->context->space, x, self->context->trial, 1, count + 1, weights, terms);
}

static void build_curve(Bootstrap *self, const Step *step) {
    const Context *context = self->context;
    vector_add(context->space, self->change, context->x, -1, context->trial);
    system_slope(context->system, ALL_TERMS, step->t, context->trial, self->slopes[0]);
    system_slope(context->system, ALL_TERMS, step->t_end, context->x, self->slopes[1]);
    for (int count = 2; count < self->count; count++) {
        for (int j = 2; j <= count; j++) {
            evaluate_curve(self, count, step->h, nodes[j], self->point);
            system_slope(context->system, ALL_TERMS, step_time(step, nodes[j]), self->point,
                         self->newer[j]);
        }
        for (int j = 2; j <= count; j++)
            vector_swap(self->slopes[j], self->newer[j]);
    }
    self->ready = true;
}

void bootstrap_interpolate(Bootstrap *self, const Step *step, double theta, Vector *x) {
    if (!self->ready)
        build_curve(self, step);
    evaluate_curve(self, self->count, step->h, theta, x);
}
