/* Small problems whose solutions are known. SinCos and Log-Time are those of the Rythmos manual. */
#include "models/problems/problem.h"

static tactus_reply solve_sin_cos(double t0, const double *x0, double t, double *x,
                                  const tactus_context *context) {
    const double a = context->p[0], w = context->p[1] / context->p[2], elapsed = t - t0;
    const double offset = x0[0] - a, speed = x0[1], sine = sin(w * elapsed),
                 cosine = cos(w * elapsed);
    x[0] = a + offset * cosine + speed * (w == 0 ? elapsed : sine / w);
    x[1] = speed * cosine - offset * w * sine;
    return TACTUS_CONTINUE;
}

const TextProblem sin_cos = {
    (const NamedValue[]){{"x0", 0}, {"x1", 1}, {0}},
    (const NamedValue[]){{"a", 0}, {"f", 1}, {"L", 1}, {0}},
    (const char *const[]){"x0' = x1", "x1' = (f/L)^2*(a - x0)", NULL},
    solve_sin_cos,
};

/* a (b t^4 + c t^4.5) / ((b + sqrt t) (d + t^4)) */
static double log_time_curve(double t, const double *p) {
    const double a = p[0], b = p[1], c = p[2], d = p[3], fourth = t * t * (t * t);
    return a * fourth * (b + c * sqrt(t)) / ((b + sqrt(t)) * (d + fourth));
}

static tactus_reply solve_log_time(double t0, const double *x0, double t, double *x,
                                   const tactus_context *context) {
    x[0] = x0[0] - log_time_curve(t0, context->p) + log_time_curve(t, context->p);
    return TACTUS_CONTINUE;
}

const TextProblem log_time = {
    (const NamedValue[]){{"x", 0}, {0}},
    (const NamedValue[]){{"a", 1.4}, {"b", 1e-4}, {"c", 0.1}, {"d", 1e-36}, {0}},
    (const char *const[]){
        "x' = a*t^3/((b + sqrt(t))*(d + t^4))"
        " * (4*d*(b + c*sqrt(t))/(d + t^4) + b*(c - 1)*sqrt(t)/(2*(b + sqrt(t))))",
        NULL},
    solve_log_time,
};

static tactus_reply solve_dahlquist(double t0, const double *x0, double t, double *x,
                                    const tactus_context *context) {
    x[0] = x0[0] * exp(context->p[0] * (t - t0));
    return TACTUS_CONTINUE;
}

const TextProblem dahlquist = {
    (const NamedValue[]){{"x", 1}, {0}},
    (const NamedValue[]){{"lambda", -1}, {0}},
    (const char *const[]){"x' = lambda*x", NULL},
    solve_dahlquist,
};
