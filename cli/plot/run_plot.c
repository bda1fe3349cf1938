/* The picture of a run: a stack of panels over one time axis. */
#include <stdio.h>

#include "cli/plot/history.h"
#include "cli/plot/scales.h"
#include "cli/report.h"

enum { TALL = 250, MEDIUM = 150, SHORT = 120, THIN = 64, PLANE = 165, GAP = 14 };
enum { MOST_EVENT_RULES = 40, TEXT_SIZE = 256 };

typedef enum Content { CURVES, FIELD, STEPS, ORDER, ERROR } Content;

typedef struct Row {
    Content content;
    int height;
    int first, count; /* the curves, or the field */
} Row;

typedef struct Layout {
    Row rows[FEW_CURVES + MOST_FIELDS + 3];
    int count;
    Axis time;
    double elapsed; /* the length of a linear time axis */
    char time_label[TEXT_SIZE];
} Layout;

/* Fits the traces to the axis. They stay in elapsed time where t itself would not do. */
static void choose_time_axis(History *history, Layout *layout) {
    Axis *axis = &layout->time;
    *axis = scale_for_time(&history->traces[FIRST_CURVE], history->curve_count, history->elapsed);
    layout->elapsed = axis->end;
    axis->label = "t";
    for (int i = 0; i < TRACE_COUNT; i++)
        trace_fit(&history->traces[i], axis);
    if (history->origin == 0 && history->direction > 0)
        return;
    if (axis->logarithmic || fabs(history->origin) > 1e3 * axis->end) {
        char origin[TACTUS_NUMBER_SIZE];
        snprintf(layout->time_label, TEXT_SIZE, "time %s t = %s",
                 history->direction > 0 ? "since" : "before",
                 tactus_format_number(history->origin, origin));
        axis->label = layout->time_label;
        return;
    }
    axis->start = history->origin;
    axis->end = history->origin + history->direction * axis->end;
    for (Trace *trace = history->traces; trace < history->traces + TRACE_COUNT; trace++)
        for (int i = 0; i < trace->count; i++)
            trace->points[i].x = history->origin + history->direction * trace->points[i].x;
}

/* A few curves of unlike sizes that cannot share a logarithmic axis get a panel each. */
static bool need_own_panels(const Trace *curves, int count) {
    const Range peaks = peak_range(curves, count);
    return count <= FEW_CURVES && peaks.high > 30 * peaks.low &&
           !scale_for_values(curves, count, "").logarithmic;
}

static void choose_rows(const History *history, Layout *layout) {
    const int curves = history->curve_count;
    Row *row = layout->rows;
    if (need_own_panels(&history->traces[FIRST_CURVE], curves))
        for (int i = 0; i < curves; i++)
            *row++ = (Row){CURVES, MEDIUM, i, 1};
    else if (curves > 0)
        *row++ = (Row){CURVES, TALL, 0, curves};
    for (int i = 0; i < history->fields.count; i++)
        *row++ = (Row){FIELD, MEDIUM, i, 1};
    if (history->traces[ERRORS].count > 0)
        *row++ = (Row){.content = ERROR, .height = SHORT};
    *row++ = (Row){.content = STEPS, .height = SHORT};
    const Range orders = trace_range(&history->traces[ORDERS]);
    if (orders.low < orders.high)
        *row++ = (Row){.content = ORDER, .height = THIN};
    layout->count = (int)(row - layout->rows);
}

static Pen event_pen(int kind) {
    static const Mark marks[MOST_KINDS] = {TRIANGLE, DIAMOND, SQUARE, CIRCLE};
    return (Pen){.color = "#444", .mark = marks[kind]};
}

/* Rules across the panel, unless they would hide it. */
static void draw_event_rules(const History *history, const Panel *panel) {
    for (int kind = 0; kind < history->events.count; kind++) {
        const Trace *events = &history->traces[FIRST_EVENT + kind];
        for (int i = 0; i < events->count && events->count <= MOST_EVENT_RULES; i++) {
            const double t = events->points[i].x;
            panel_curve(panel, (Point[]){{t, panel->y.start}, {t, panel->y.end}}, 2,
                        (Pen){.color = "#999", .width = 0.6, .dashed = true});
        }
    }
}

/* Marks along the top edge of the first panel. */
static void draw_event_marks(const History *history, Panel *panel, bool with_legend) {
    Panel edge = *panel;
    edge.y = (Axis){.start = -1, .end = 0};
    for (int kind = 0; kind < history->events.count; kind++) {
        const Trace *events = &history->traces[FIRST_EVENT + kind];
        int first = 0;
        while (first < events->count && axis_fraction(&edge.x, events->points[first].x) < 0)
            first++;
        panel_curve(&edge, events->points + first, events->count - first, event_pen(kind));
        if (with_legend)
            panel_legend(panel, event_pen(kind), history->events.names[kind]);
    }
}

/* The legend names the curves that rise or fall the most. */
static bool is_named(const Trace *curves, int count, int index) {
    const Range own = trace_range(&curves[index]);
    int ahead = 0;
    for (int i = 0; i < count; i++) {
        const Range other = trace_range(&curves[i]);
        const double excess = (other.high - other.low) - (own.high - own.low);
        ahead += excess > 0 || (i < index && !(excess < 0));
    }
    return ahead < SERIES_PENS;
}

static void draw_curves(const History *history, const Row *row, Panel *panel) {
    const Trace *curves = &history->traces[FIRST_CURVE + row->first];
    char spare[TACTUS_NAME_SIZE];
    const char *label =
        row->count == 1 ? column_name(history->results, row->first, spare) : "states";
    panel->y = scale_for_values(curves, row->count, label);
    int named[MOST_CURVES], named_count = 0;
    panel_begin(panel);
    draw_event_rules(history, panel);
    for (int i = 0; i < row->count; i++)
        if (is_named(curves, row->count, i))
            named[named_count++] = i;
        else
            panel_curve(panel, curves[i].points, curves[i].count, faint_pen);
    for (int k = 0; k < named_count; k++)
        panel_curve(panel, curves[named[k]].points, curves[named[k]].count,
                    series_pen(row->first + k));
    panel_end(panel);
    for (int k = 0; k < named_count && row->count > 1; k++)
        panel_legend(panel, series_pen(k), column_name(history->results, named[k], spare));
    if (named_count < row->count)
        panel_legend(panel, faint_pen, "others");
}

/* The range of the values whose times are on the axis. */
static void include_visible(Range *range, const Trace *trace, const Axis *time) {
    for (int i = 0; i < trace->count; i++)
        if (axis_fraction(time, trace->points[i].x) >= 0 && trace->points[i].y > 0)
            range_include(range, trace->points[i].y);
}

static Pen method_pen(int kind) {
    static const char *const colors[MOST_KINDS] = {"#222", "#0072b2", "#009e73", "#e69f00"};
    return (Pen){.color = colors[kind], .mark = DOT};
}

static void draw_steps(const History *history, Panel *panel) {
    static const Pen rejection_pen = {.color = "#d55e00", .mark = CROSS};
    const Trace *sizes = &history->traces[STEP_SIZES], *rejections = &history->traces[REJECTIONS];
    Range range = NO_RANGE;
    include_visible(&range, rejections, &panel->x);
    const bool shows_rejections = range.low <= range.high;
    include_visible(&range, sizes, &panel->x);
    panel->y = axis_around(range, true, "step size");
    panel_begin(panel);
    draw_event_rules(history, panel);
    panel_curve(panel, sizes->points, sizes->count, faint_pen);

    for (int kind = 0; kind < history->methods.count; kind++) {
        const Trace *steps = &history->traces[FIRST_METHOD + kind];
        panel_curve(panel, steps->points, steps->count, method_pen(kind));
    }
    panel_curve(panel, rejections->points, rejections->count, rejection_pen);
    panel_end(panel);
    for (int kind = 0; kind < history->methods.count; kind++)
        panel_legend(panel, method_pen(kind), history->methods.names[kind]);
    const Range orders = trace_range(&history->traces[ORDERS]);
    if (orders.low == orders.high) {
        char text[TEXT_SIZE];
        snprintf(text, sizeof text, "order %g", orders.low);
        panel_legend(panel, (Pen){0}, text);
    }
    if (shows_rejections)
        panel_legend(panel, rejection_pen, "rejected");
}

static void draw_trace(const History *history, const Trace *trace, Axis axis, Panel *panel) {
    panel->y = axis;
    panel_begin(panel);
    draw_event_rules(history, panel);
    panel_curve(panel, trace->points, trace->count, (Pen){.color = "#222", .width = 1.2});
    panel_end(panel);
}

static tactus_status draw_row(const History *history, const Layout *layout, const Row *row,
                              Panel *panel, tactus_error *error) {
    const Trace *trace = &history->traces[row->content == ORDER ? ORDERS : ERRORS];
    Range range = NO_RANGE;
    switch (row->content) {
    case CURVES:
        draw_curves(history, row, panel);
        break;
    case FIELD:
        return fields_draw(&history->fields, row->first, *panel, layout->elapsed, error);
    case STEPS:
        draw_steps(history, panel);
        break;
    case ORDER:
        range = trace_range(trace);
        draw_trace(history, trace,
                   (Axis){range.low - 0.5, range.high + 0.5, .whole = true, .label = "order"},
                   panel);
        break;
    case ERROR:
        include_visible(&range, trace, &panel->x);
        draw_trace(history, trace, axis_around(range, true, "largest error"), panel);
        break;
    }
    return TACTUS_OK;
}

/* Two abreast, below the time axis. */
static tactus_status draw_planes(const History *history, Sink *svg, double top,
                                 tactus_error *error) {
    for (int i = 0; i < history->fields.count; i++) {
        const int line = i / 2;
        const Panel panel = {.svg = svg,
                             .left = FIGURE_LEFT + i % 2 * (PANEL_WIDTH - PLANE),
                             .top = top + line * (PLANE + FIGURE_BOTTOM),
                             .width = PLANE,
                             .height = PLANE};
        TRY(fields_draw_plane(&history->fields, i, panel,
                              tactus_integrator_state(history->results->integrator), error));
    }
    return TACTUS_OK;
}

static tactus_status draw_figure(const History *history, const Layout *layout, const char *title,
                                 Sink *svg, tactus_error *error) {
    const int planes = fields_have_plane(&history->fields) ? history->fields.count : 0;
    int height = FIGURE_TOP - GAP + FIGURE_BOTTOM + (planes + 1) / 2 * (PLANE + FIGURE_BOTTOM);
    for (int i = 0; i < layout->count; i++)
        height += layout->rows[i].height + GAP;
    figure_begin(svg, FIGURE_LEFT + PANEL_WIDTH + LEGEND_WIDTH, height, title);
    double top = FIGURE_TOP;
    for (int i = 0; i < layout->count; i++) {
        const Row *row = &layout->rows[i];
        Panel panel = {.svg = svg,
                       .left = FIGURE_LEFT,
                       .top = top,
                       .width = PANEL_WIDTH,
                       .height = row->height,
                       .x = layout->time,
                       .shares_x = i + 1 < layout->count};
        TRY(draw_row(history, layout, row, &panel, error));
        if (i == 0)
            draw_event_marks(history, &panel, row->content == CURVES);
        top += row->height + GAP;
    }
    return planes ? draw_planes(history, svg, top - GAP + FIGURE_BOTTOM, error) : TACTUS_OK;
}

tactus_status history_draw(History *history, const char *name, const char *path,
                           tactus_error *error) {
    for (int i = 0; i < TRACE_COUNT; i++)
        if (history->traces[i].failed)
            return NO_MEMORY(error);
    Layout layout;
    choose_time_axis(history, &layout);
    choose_rows(history, &layout);
    char title[TEXT_SIZE];
    snprintf(title, sizeof title, "%s%s", name, history->results->failure ? " (failed)" : "");
    Sink svg = {.path = path};
    const tactus_status status = draw_figure(history, &layout, title, &svg, error);
    TRY(figure_end(&svg, error));
    return status;
}
