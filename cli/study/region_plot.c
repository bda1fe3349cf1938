/* The picture of a stability region. The lower half is the mirror image of the upper. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/plot/contour.h"
#include "cli/report.h"
#include "cli/study/region.h"

enum { SIDE = 400, HALF = 80, NODES = 2 * HALF + 1 };

typedef struct Band {
    double level;
    const char *fill;
} Band;

static const Band bands[] = {
    {1, "#dcebf6"}, {0.8, "#bcd8ec"}, {0.6, "#93c1e0"}, {0.4, "#66a5d1"}, {0.2, "#3a87bf"}};

/* A square around the origin and the bounded one of the region and its complement; where both
 * are unbounded, a fixed one. Gives the real axis, whose length the imaginary one shares. */
static Axis choose_view(Probe *probe, const Region *region) {
    enum { RAYS = 24, RINGS = 80 };
    const bool bounded = isfinite(region->real_limit);
    const double outermost = bounded ? fmax(2 * region->real_limit, 8) : 200;
    Range real = {0, 0};
    double height = 0.5;
    for (int ray = 0; ray <= RAYS; ray++)
        for (int ring = 0; ring <= RINGS; ring++) {
            const double complex z = outermost * pow(0.93, ring) * cexp(I * M_PI * ray / RAYS);
            if ((probe_growth(probe, z, FEW_STEPS) < 1) != bounded)
                continue;
            if (ring == 0 && !bounded)
                return (Axis){-8, 8, .label = "Re z"};
            range_include(&real, creal(z));
            height = fmax(height, cimag(z));
        }
    const double middle = (real.low + real.high) / 2;
    const double half = (bounded ? 1.2 : 1.5) * fmax(height, (real.high - real.low) / 2);
    return (Axis){middle - half, middle + half, .label = "Re z"};
}

static void fill_values(Probe *probe, const Surface *surface, double *values) {
    for (int j = 0; j <= HALF; j++)
        for (int i = 0; i < NODES; i++) {
            const double complex z =
                surface->origin.x + i * surface->spacing.x + j * surface->spacing.y * I;
            values[(HALF + j) * NODES + i] = values[(HALF - j) * NODES + i] =
                fmin(probe_growth(probe, z, FEW_STEPS), 10);
        }
}

static Pen band_pen(int index) {
    return (Pen){.color = "#003c64", .width = index == 0 ? 1.4 : 0, .fill = bands[index].fill};
}

static tactus_status draw_panel(const Surface *surface, const Region *region, Panel *panel,
                                tactus_error *error) {
    static const Pen axis_pen = {.color = "#444", .width = 0.7};
    static const Pen sector_pen = {.color = "#d55e00", .width = 1.2, .dashed = true};
    const bool has_sector = region->stability == TACTUS_A_ALPHA_STABLE;
    const double length = 2 * (panel->x.end - panel->x.start), angle = region->angle * M_PI / 180;
    const Point tip = {-length * cos(angle), length * sin(angle)};
    panel_begin(panel);
    for (int i = 0; i < COUNT(bands); i++)
        TRY(contour_draw(surface, bands[i].level, panel, band_pen(i), error));
    panel_curve(panel, (Point[]){{panel->x.start, 0}, {panel->x.end, 0}}, 2, axis_pen);
    panel_curve(panel, (Point[]){{0, panel->y.start}, {0, panel->y.end}}, 2, axis_pen);
    if (has_sector)
        panel_curve(panel, (Point[]){tip, {0, 0}, {tip.x, -tip.y}}, 3, sector_pen);
    panel_end(panel);
    char text[32];
    for (int i = 0; i < COUNT(bands); i++) {
        snprintf(text, sizeof text, "growth < %g", bands[i].level);
        panel_legend(panel, band_pen(i), text);
    }
    snprintf(text, sizeof text, "\u03B1 = %.2f\u00B0", region->angle);
    if (has_sector)
        panel_legend(panel, sector_pen, text);
    return TACTUS_OK;
}

tactus_status region_draw(Probe *probe, const Region *region, const char *title, const char *path,
                          tactus_error *error) {
    double *values = calloc((size_t)NODES * NODES, sizeof *values);
    if (!values)
        return NO_MEMORY(error);
    const Axis real = choose_view(probe, region);
    const double half = (real.end - real.start) / 2;
    const Surface surface = {NODES, NODES, values, {real.start, -half}, {half / HALF, half / HALF}};
    fill_values(probe, &surface, values);
    Sink svg = {.path = path};
    Panel panel = {
        &svg, FIGURE_LEFT, FIGURE_TOP, SIDE, SIDE, .x = real, .y = {-half, half, .label = "Im z"}};
    figure_begin(&svg, FIGURE_LEFT + SIDE + LEGEND_WIDTH, FIGURE_TOP + SIDE + FIGURE_BOTTOM, title);
    const tactus_status status = draw_panel(&surface, region, &panel, error);
    free(values);
    TRY(figure_end(&svg, error));
    return status;
}
