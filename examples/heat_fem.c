/* The heat equation on the unit square, held at 0 on its edge, with bilinear finite elements:
 *
 *     M u' = -K u
 *
 * M and K share one sparse pattern, and KLU factors the Newton matrices. */
#include <math.h>
#include <stdio.h>
#include <tactus/tactus.h>

enum { N = 40, NODES = N * N, MAX_ENTRIES = 9 * NODES }; /* inner nodes */
static const double pi = 3.14159265358979324, spacing = 1.0 / (N + 1), final_time = 0.1;

typedef struct Mesh {
    int starts[NODES + 1], rows[MAX_ENTRIES];
    double mass[MAX_ENTRIES], stiffness[MAX_ENTRIES];
} Mesh;

/* The elements are products of those on a line, and so are the matrices. */
static void assemble(Mesh *mesh) {
    const double m[] = {spacing / 6, 4 * spacing / 6, spacing / 6},
                 k[] = {-1 / spacing, 2 / spacing, -1 / spacing};
    for (int node = 0, count = 0; node < NODES; mesh->starts[++node] = count)
        for (int neighbour = 0; neighbour < 9; neighbour++) {
            const int a = neighbour % 3, b = neighbour / 3;
            const int i = node % N + a - 1, j = node / N + b - 1;
            if (i < 0 || i >= N || j < 0 || j >= N)
                continue;
            mesh->rows[count] = i + N * j;
            mesh->mass[count] = m[a] * m[b];
            mesh->stiffness[count++] = k[a] * m[b] + m[a] * k[b];
        }
}

/* K is symmetric, so its columns serve as its rows. */
static tactus_reply rhs(double t, const double *u, double *f, const tactus_context *context) {
    (void)t;
    const Mesh *mesh = context->data;
    for (int node = 0; node < NODES; node++) {
        f[node] = 0;
        for (int k = mesh->starts[node]; k < mesh->starts[node + 1]; k++)
            f[node] -= mesh->stiffness[k] * u[mesh->rows[k]];
    }
    return TACTUS_CONTINUE;
}

static tactus_reply jacobian(double t, const double *u, double *values,
                             const tactus_context *context) {
    (void)t, (void)u;
    const Mesh *mesh = context->data;
    for (int k = 0; k < mesh->starts[NODES]; k++)
        values[k] = -mesh->stiffness[k];
    return TACTUS_CONTINUE;
}

static tactus_reply mass(double *values, const tactus_context *context) {
    const Mesh *mesh = context->data;
    for (int k = 0; k < mesh->starts[NODES]; k++)
        values[k] = mesh->mass[k];
    return TACTUS_CONTINUE;
}

static double exact(int node, double t) {
    const int i = node % N + 1, j = node / N + 1;
    return sin(pi * i * spacing) * sin(pi * j * spacing) * exp(-2 * pi * pi * t);
}

int main(void) {
    static Mesh mesh;
    static double u[NODES];
    assemble(&mesh);
    for (int node = 0; node < NODES; node++)
        u[node] = exact(node, 0);

    const tactus_model_functions functions = {
        .size = sizeof functions, .rhs = rhs, .rhs_jacobian = jacobian, .mass = mass};
    tactus_model *model = NULL;
    tactus_settings *settings = NULL;
    tactus_integrator *integrator = NULL;
    tactus_error error;
    if (tactus_model_create(&functions, &mesh, NODES, u, &model, &error) ||
        tactus_model_set_pattern(model, TACTUS_JACOBIAN, mesh.starts, mesh.rows, &error) ||
        tactus_model_set_pattern(model, TACTUS_MASS, mesh.starts, mesh.rows, &error) ||
        tactus_model_set_flags(model, TACTUS_AUTONOMOUS | TACTUS_CONSTANT_JACOBIAN, &error) ||
        tactus_settings_create(NULL, &settings, &error) ||
        tactus_settings_set_method(settings, "bdf", &error) ||
        tactus_settings_set(settings, "Linear Solver", "KLU", &error) ||
        tactus_settings_set_number(settings, "Final Time", final_time, &error) ||
        tactus_integrator_create(model, settings, &integrator, &error) ||
        tactus_integrator_advance(integrator, final_time, u, &error))
        fprintf(stderr, "%s\n", error.message);
    tactus_integrator_destroy(integrator);
    tactus_settings_destroy(settings);
    tactus_model_destroy(model);

    double worst = 0;
    for (int node = 0; node < NODES; node++)
        worst = fmax(worst, fabs(u[node] - exact(node, final_time)));
    /* The mesh makes the rate of decay too large by the factor 1 + (pi spacing)^2 / 12. */
    printf("the largest error is %.2e, of which the mesh explains 1.34e-04\n", worst);
    return !(worst < 1.4e-4);
}
