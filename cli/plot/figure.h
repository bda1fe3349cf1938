/* An SVG figure: panels with axes, and a legend to the right of each. Lengths are in pixels. */
#ifndef CLI_PLOT_FIGURE_H
#define CLI_PLOT_FIGURE_H

#include "cli/output/sink.h"
#include "cli/plot/axis.h"

enum {
    FIGURE_LEFT = 84,
    FIGURE_TOP = 36,
    FIGURE_BOTTOM = 50, /* below the last panel */
    PANEL_WIDTH = 520,
    LEGEND_WIDTH = 176
};

typedef struct Point {
    double x, y;
} Point;

typedef enum Mark { NO_MARK, DOT, CIRCLE, SQUARE, DIAMOND, TRIANGLE, CROSS } Mark;

typedef struct Pen {
    const char *color;
    double width; /* of the line; 0 for none */
    bool dashed;
    Mark mark;
    const char *fill; /* NULL for none */
} Pen;

enum { SERIES_PENS = 12 };

/* The pen for one of several curves. Readers who confuse red and green can tell them apart. */
Pen series_pen(int index);

/* For curves that have no entry in the legend. */
extern const Pen faint_pen;

typedef struct Panel {
    Sink *svg;
    double left, top, width, height;
    Axis x, y;
    bool shares_x; /* with the panel below, which has the labels */
    int legend_rows;
} Panel;

void figure_begin(Sink *svg, double width, double height, const char *title);
tactus_status figure_end(Sink *svg, tactus_error *error);

/* What is drawn between these two is clipped to the panel; the second adds the axes. */
void panel_begin(const Panel *panel);
void panel_end(const Panel *panel);

/* Draws the line through the points and marks them, as the pen says. What a reader could not tell
 * apart is left out. */
void panel_curve(const Panel *panel, const Point *points, int count, Pen pen);

/* One shape of several closed loops, which may be holes in one another. */
void panel_begin_shape(const Panel *panel);
void panel_add_loop(const Panel *panel, const Point *points, int count);
void panel_end_shape(const Panel *panel, Pen pen);

/* Adds an entry to the legend, after panel_end. */
void panel_legend(Panel *panel, Pen pen, const char *text);

/* Puts a scale for these colours, from the bottom up, in the legend's place. */
void panel_color_scale(const Panel *panel, const Axis *axis, const uint8_t (*colors)[3], int count);

#endif
