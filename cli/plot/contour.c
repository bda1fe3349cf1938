/* Marching squares. A loop is followed along the edges of the grid that join a node inside the
 * region to one outside, always into the cell on the left of that edge. */
#include "cli/plot/contour.h"

#include <stdlib.h>

#include "cli/report.h"

/* From the node (i, j), which is inside, by (di, dj) to one outside. */
typedef struct Edge {
    int i, j, di, dj;
} Edge;

typedef struct Walk {
    const Surface *surface;
    double level;
    bool *crossed; /* for each node, whether the edge to its right has been */
    Point *loop;
} Walk;

static double value_at(const Surface *surface, int i, int j) {
    if (i < 0 || j < 0 || i >= surface->columns || j >= surface->rows)
        return NAN;
    return surface->values[j * surface->columns + i];
}

static bool is_inside(const Walk *walk, int i, int j) {
    return value_at(walk->surface, i, j) < walk->level;
}

static Point crossing(const Walk *walk, Edge edge) {
    const Surface *surface = walk->surface;
    const double inner = value_at(surface, edge.i, edge.j);
    const double outer = value_at(surface, edge.i + edge.di, edge.j + edge.dj);
    const double share = isnan(outer) ? 1 : (walk->level - inner) / (outer - inner);
    return (Point){surface->origin.x + surface->spacing.x * (edge.i + share * edge.di),
                   surface->origin.y + surface->spacing.y * (edge.j + share * edge.dj)};
}

static Edge next_edge(const Walk *walk, Edge edge) {
    const int left_i = -edge.dj, left_j = edge.di;
    const int i = edge.i + left_i, j = edge.j + left_j;
    if (!is_inside(walk, i, j))
        return (Edge){edge.i, edge.j, left_i, left_j};
    if (!is_inside(walk, i + edge.di, j + edge.dj))
        return (Edge){i, j, edge.di, edge.dj};
    return (Edge){i + edge.di, j + edge.dj, -left_i, -left_j};
}

/* Returns the number of points. */
static int follow_loop(const Walk *walk, Edge edge) {
    for (int count = 0;; edge = next_edge(walk, edge)) {
        bool *crossed = &walk->crossed[edge.j * walk->surface->columns + edge.i];
        if (edge.di == 1 && *crossed)
            return count;
        *crossed = *crossed || edge.di == 1;
        walk->loop[count++] = crossing(walk, edge);
    }
}

static void add_loops(const Walk *walk, const Panel *panel) {
    for (int j = 0; j < walk->surface->rows; j++)
        for (int i = 0; i < walk->surface->columns; i++) {
            if (!is_inside(walk, i, j) || is_inside(walk, i + 1, j))
                continue;
            const int count = follow_loop(walk, (Edge){i, j, 1, 0});
            if (count > 0)
                panel_add_loop(panel, walk->loop, count);
        }
}

tactus_status contour_draw(const Surface *surface, double level, const Panel *panel, Pen pen,
                           tactus_error *error) {
    const size_t nodes = (size_t)surface->columns * surface->rows;
    const Walk walk = {surface, level, calloc(nodes, sizeof(bool)),
                       calloc(4 * nodes, sizeof(Point))};
    const bool has_room = walk.crossed && walk.loop;
    if (has_room) {
        panel_begin_shape(panel);
        add_loops(&walk, panel);
        panel_end_shape(panel, pen);
    }
    free(walk.crossed);
    free(walk.loop);
    return has_room ? TACTUS_OK : NO_MEMORY(error);
}
