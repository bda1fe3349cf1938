#include <math.h>
#include <string.h>

#include "tests/bench/sensitivity/study.h"

#define ARGUMENTS const double *restrict x, const double *restrict p
#define LISTED(out, ...)                                                                           \
    (memcpy(out, (Entry[]){__VA_ARGS__}, sizeof((Entry[]){__VA_ARGS__})),                          \
     (out) + COUNT(((Entry[]){__VA_ARGS__})))

static void prey_start(double *x, double *p) {
    x[0] = x[1] = 1;
    memcpy(p, (double[]){1.5, 1, 3, 1}, 4 * sizeof *p);
}

static void prey(ARGUMENTS, double *restrict f) {
    f[0] = (p[0] - p[1] * x[1]) * x[0];
    f[1] = (p[3] * x[0] - p[2]) * x[1];
}

static Entry *prey_jacobian(ARGUMENTS, Entry *restrict out) {
    return LISTED(out, {0, 0, p[0] - p[1] * x[1]}, {0, 1, -p[1] * x[0]}, {1, 0, p[3] * x[1]},
                  {1, 1, p[3] * x[0] - p[2]});
}

static Entry *prey_by_parameters(ARGUMENTS, Entry *restrict out) {
    return LISTED(out, {0, 0, x[0]}, {0, 1, -x[0] * x[1]}, {1, 2, -x[1]}, {1, 3, x[0] * x[1]});
}

static void prey_print(FILE *file, int i) {
    fputs(i == 0 ? "(p0 - p1*x1)*x0" : "(p3*x0 - p2)*x1", file);
}

static void robertson_start(double *x, double *p) {
    memcpy(x, (double[]){1, 0, 0}, 3 * sizeof *x);
    memcpy(p, (double[]){0.04, 3e7, 1e4}, 3 * sizeof *p);
}

static void robertson(ARGUMENTS, double *restrict f) {
    const double slow = p[0] * x[0] - p[2] * x[1] * x[2], fast = p[1] * x[1] * x[1];
    f[0] = -slow;
    f[1] = slow - fast;
    f[2] = fast;
}

static void robertson_dae(ARGUMENTS, double *restrict f) {
    robertson(x, p, f);
    f[2] = x[0] + x[1] + x[2] - 1;
}

/* The two rows that the ODE and the DAE share. */
static Entry *robertson_rows(ARGUMENTS, Entry *restrict out) {
    return LISTED(out, {0, 0, -p[0]}, {0, 1, p[2] * x[2]}, {0, 2, p[2] * x[1]}, {1, 0, p[0]},
                  {1, 1, -p[2] * x[2] - 2 * p[1] * x[1]}, {1, 2, -p[2] * x[1]});
}

static Entry *robertson_jacobian(ARGUMENTS, Entry *restrict out) {
    return robertson_rows(x, p, LISTED(out, {2, 1, 2 * p[1] * x[1]}));
}

static Entry *robertson_dae_jacobian(ARGUMENTS, Entry *restrict out) {
    return robertson_rows(x, p, LISTED(out, {2, 0, 1}, {2, 1, 1}, {2, 2, 1}));
}

static Entry *robertson_dae_by_parameters(ARGUMENTS, Entry *restrict out) {
    return LISTED(out, {0, 0, -x[0]}, {1, 0, x[0]}, {1, 1, -x[1] * x[1]}, {0, 2, x[1] * x[2]},
                  {1, 2, -x[1] * x[2]});
}

static Entry *robertson_by_parameters(ARGUMENTS, Entry *restrict out) {
    return robertson_dae_by_parameters(x, p, LISTED(out, {2, 1, x[1] * x[1]}));
}

static void robertson_print(FILE *file, int i) {
    static const char *const texts[] = {"p2*x1*x2 - p0*x0", "p0*x0 - p2*x1*x2 - p1*x1^2",
                                        "p1*x1^2"};
    fputs(texts[i], file);
}

static void robertson_dae_print(FILE *file, int i) {
    if (i < 2)
        robertson_print(file, i);
    else
        fputs("x0 + x1 + x2 - 1", file);
}

/* Fisher's equation u_t = D u_xx + p(x) u (1 - u) on (0, 1), with u = 0 at both ends, D = 0.01,
 * and a rate of growth for each cell. */
enum { CELLS = 1000, DIFFUSION = 10020 };

static void fisher_start(double *x, double *p) {
    for (int i = 0; i < CELLS; i++) {
        const double place = (i + 1.0) / (CELLS + 1);
        x[i] = 0.5 * exp(-200 * (place - 0.4) * (place - 0.4));
        p[i] = 2 + sin(7 * place);
    }
}

static void fisher(ARGUMENTS, double *restrict f) {
    for (int i = 0; i < CELLS; i++)
        f[i] = (p[i] * (1 - x[i]) - 2 * DIFFUSION) * x[i];
    for (int i = 1; i < CELLS; i++)
        f[i] += DIFFUSION * x[i - 1];
    for (int i = 1; i < CELLS; i++)
        f[i - 1] += DIFFUSION * x[i];
}

static Entry *fisher_jacobian(ARGUMENTS, Entry *restrict out) {
    for (int i = 0; i < CELLS; i++)
        *out++ = (Entry){i, i, p[i] * (1 - 2 * x[i]) - 2 * DIFFUSION};
    for (int i = 1; i < CELLS; i++)
        out = LISTED(out, {i, i - 1, DIFFUSION}, {i - 1, i, DIFFUSION});
    return out;
}

static Entry *fisher_by_parameters(ARGUMENTS, Entry *restrict out) {
    for (int i = 0; i < CELLS; i++)
        *out++ = (Entry){i, i, x[i] * (1 - x[i])};
    return out;
}

static void fisher_print(FILE *file, int i) {
    fprintf(file, "p%d*x%d*(1 - x%d) + %d*(-2*x%d", i, i, i, DIFFUSION, i);
    for (int j = i - 1; j <= i + 1; j += 2)
        if (j >= 0 && j < CELLS)
            fprintf(file, " + x%d", j);
    fputc(')', file);
}

/* Competing species, x_i' = x_i (1 - sum_j p_ij x_j), in which every pair has a parameter. */
enum { SPECIES = 32 };

static void species_start(double *x, double *p) {
    for (int i = 0; i < SPECIES; i++) {
        x[i] = 0.3 + 0.2 * sin(i);
        for (int j = 0; j < SPECIES; j++)
            p[i * SPECIES + j] =
                i == j ? 0.2 : 0.05 + (i < j ? 0.4 : -0.4) * sin((i + 1) * (j + 1));
    }
}

static double species_rate(ARGUMENTS, int i) {
    double rate = 1;
    for (int j = 0; j < SPECIES; j++)
        rate -= p[i * SPECIES + j] * x[j];
    return rate;
}

static void species(ARGUMENTS, double *restrict f) {
    for (int i = 0; i < SPECIES; i++)
        f[i] = x[i] * species_rate(x, p, i);
}

static Entry *species_jacobian(ARGUMENTS, Entry *restrict out) {
    for (int i = 0; i < SPECIES; i++) {
        for (int j = 0; j < SPECIES; j++)
            out[i * SPECIES + j] = (Entry){i, j, -x[i] * p[i * SPECIES + j]};
        out[i * SPECIES + i].value += species_rate(x, p, i);
    }
    return out + SPECIES * SPECIES;
}

static Entry *species_by_parameters(ARGUMENTS, Entry *restrict out) {
    for (int i = 0; i < SPECIES; i++)
        for (int j = 0; j < SPECIES; j++)
            *out++ = (Entry){i, i * SPECIES + j, -x[i] * x[j]};
    return out;
}

static void species_print(FILE *file, int i) {
    fprintf(file, "x%d*(1", i);
    for (int j = 0; j < SPECIES; j++)
        fprintf(file, " - p%d*x%d", i * SPECIES + j, j);
    fputc(')', file);
}

const Study studies[] = {
    {"lotka-volterra", 2, 4, false, false, false, 10, 1e-2, prey_start, prey, prey_jacobian,
     prey_by_parameters, prey_print},
    {"robertson", 3, 3, true, false, false, 4e4, 1e-4, robertson_start, robertson,
     robertson_jacobian, robertson_by_parameters, robertson_print},
    {"robertson-dae", 3, 3, true, false, true, 4e4, 1e-4, robertson_start, robertson_dae,
     robertson_dae_jacobian, robertson_dae_by_parameters, robertson_dae_print},
    {"fisher", CELLS, CELLS, true, true, false, 3, 1e-2, fisher_start, fisher, fisher_jacobian,
     fisher_by_parameters, fisher_print},
    {"species", SPECIES, SPECIES *SPECIES, false, false, false, 10, 1e-2, species_start, species,
     species_jacobian, species_by_parameters, species_print}};

const int study_count = COUNT(studies);
