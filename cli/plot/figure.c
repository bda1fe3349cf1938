#include "cli/plot/figure.h"

#include "cli/output/escape.h"
#include "cli/report.h"

/* In pixels: how far a simplified line may stray, and how far outside a panel a point may lie. */
static const double line_tolerance = 0.12, farthest = 1e4;

const Pen faint_pen = {.color = "#b8b8b8", .width = 0.7};

Pen series_pen(int index) {
    /* From the palette of Okabe and Ito. */
    static const char *const colors[] = {"#0072b2", "#d55e00", "#009e73",
                                         "#cc79a7", "#e69f00", "#56b4e9"};
    return (Pen){.color = colors[index % COUNT(colors)],
                 .width = 1.5,
                 .dashed = index / COUNT(colors) % 2 == 1};
}

static int letters(const char *text) {
    int count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}

static void write_text(Sink *svg, Point at, const char *attributes, const char *text,
                       const char *power) {
    sink_print(svg, "<text x=\"%.1f\" y=\"%.1f\" %s>", at.x, at.y, attributes);
    sink_xml_text(svg, text);
    if (*power)
        sink_print(svg, "<tspan dy=\"-5\" font-size=\"9\">%s</tspan>", power);
    sink_text(svg, "</text>\n");
}

void figure_begin(Sink *svg, double width, double height, const char *title) {
    sink_print(svg,
               "<svg xmlns=\"http://www.w3.org/2000/svg\" "
               "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%.0f\" height=\"%.0f\" "
               "viewBox=\"0 0 %.0f %.0f\" font-family=\"Helvetica, Arial, sans-serif\" "
               "font-size=\"12\" stroke-linejoin=\"round\">\n"
               "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
               width, height, width, height);
    write_text(svg, (Point){FIGURE_LEFT, FIGURE_TOP - 13}, "font-size=\"14\"", title, "");
}

tactus_status figure_end(Sink *svg, tactus_error *error) {
    sink_text(svg, "</svg>\n");
    return sink_close(svg, error);
}

/* Axes */

static double bounded(double pixels) {
    return fmin(fmax(pixels, -farthest), farthest);
}

static Point place(const Panel *panel, Point point) {
    return (Point){bounded(panel->left + panel->width * axis_fraction(&panel->x, point.x)),
                   bounded(panel->top + panel->height * (1 - axis_fraction(&panel->y, point.y)))};
}

static void write_rule(Sink *svg, Point from, double right, double down, const char *color) {
    sink_print(svg, "<path d=\"M%.1f %.1fl%.1f %.1f\" stroke=\"%s\" stroke-width=\".8\"/>\n",
               from.x, from.y, right, down, color);
}

static int x_ticks(const Panel *panel, Tick ticks[MOST_TICKS]) {
    return axis_ticks(&panel->x, (int)fmax(3, panel->width / 80), ticks);
}

static int y_ticks(const Panel *panel, Tick ticks[MOST_TICKS]) {
    return axis_ticks(&panel->y, (int)fmax(4, panel->height / 45), ticks);
}

static void write_box(const Panel *panel, const char *attributes) {
    sink_print(panel->svg, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" %s/>",
               panel->left, panel->top, panel->width, panel->height, attributes);
}

void panel_begin(const Panel *panel) {
    static const char grid[] = "#ebebeb";
    Tick ticks[MOST_TICKS];
    for (int i = x_ticks(panel, ticks); i-- > 0;)
        if (*ticks[i].text)
            write_rule(panel->svg, place(panel, (Point){ticks[i].value, panel->y.end}), 0,
                       panel->height, grid);
    for (int i = y_ticks(panel, ticks); i-- > 0;)
        if (*ticks[i].text)
            write_rule(panel->svg, place(panel, (Point){panel->x.start, ticks[i].value}),
                       panel->width, 0, grid);
    sink_print(panel->svg, "<clipPath id=\"p%.0f-%.0f\">", panel->left, panel->top);
    write_box(panel, "");
    sink_print(panel->svg, "</clipPath>\n<g clip-path=\"url(#p%.0f-%.0f)\">\n", panel->left,
               panel->top);
}

static void write_x_axis(const Panel *panel) {
    Tick ticks[MOST_TICKS];
    for (int i = 0, count = x_ticks(panel, ticks); i < count; i++) {
        const Point at = place(panel, (Point){ticks[i].value, panel->y.start});
        write_rule(panel->svg, at, 0, *ticks[i].text ? 4.5 : 2.5, "#000");
        if (*ticks[i].text && !panel->shares_x)
            write_text(panel->svg, (Point){at.x, at.y + 19}, "text-anchor=\"middle\"",
                       ticks[i].text, ticks[i].power);
    }
    if (!panel->shares_x)
        write_text(panel->svg,
                   (Point){panel->left + panel->width / 2, panel->top + panel->height + 38},
                   "text-anchor=\"middle\" font-size=\"13\"", panel->x.label, "");
}

/* `side` is -1 for the left and 1 for the right. Returns about how far the labels reach. */
static double write_y_ticks(const Panel *panel, int side) {
    const double edge = side < 0 ? panel->x.start : panel->x.end;
    double reach = 0;
    Tick ticks[MOST_TICKS];
    for (int i = 0, count = y_ticks(panel, ticks); i < count; i++) {
        const Point at = place(panel, (Point){edge, ticks[i].value});
        write_rule(panel->svg, at, side * (*ticks[i].text ? 4.5 : 2.5), 0, "#000");
        if (*ticks[i].text)
            write_text(panel->svg, (Point){at.x + side * 7, at.y + 4},
                       side < 0 ? "text-anchor=\"end\"" : "", ticks[i].text, ticks[i].power);
        reach = fmax(reach, 7 + 7.2 * letters(ticks[i].text) + 6 * letters(ticks[i].power));
    }
    return reach;
}

static void write_y_axis(const Panel *panel) {
    const double reach = fmin(fmax(write_y_ticks(panel, -1), 43), FIGURE_LEFT - 17);
    /* In the turned frame x runs up the page. */
    write_text(panel->svg, (Point){-(panel->top + panel->height / 2), panel->left - reach - 6},
               "transform=\"rotate(-90)\" text-anchor=\"middle\" font-size=\"13\"", panel->y.label,
               "");
}

static const char frame[] = "fill=\"none\" stroke=\"#000\" stroke-width=\".8\"";

void panel_end(const Panel *panel) {
    sink_text(panel->svg, "</g>\n");
    write_box(panel, frame);
    write_x_axis(panel);
    write_y_axis(panel);
}

/* Lines and marks */

static double distance_to_segment(Point point, Point from, Point to) {
    const double dx = to.x - from.x, dy = to.y - from.y;
    const double along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy);
    const double share = fmin(fmax(along, 0), 1);
    return hypot(from.x + share * dx - point.x, from.y + share * dy - point.y);
}

static bool is_straight(const Panel *panel, const Point *points, int first, int last) {
    const Point from = place(panel, points[first]), to = place(panel, points[last]);
    for (int i = first + 1; i < last; i++)
        if (distance_to_segment(place(panel, points[i]), from, to) > line_tolerance)
            return false;
    return true;
}

/* From each corner it reaches ahead, by doubling, for as long as the points between stay near. */
static void write_line(const Panel *panel, const Point *points, int count) {
    for (int i = 0, reach; i < count; i += reach) {
        const Point at = place(panel, points[i]);
        sink_print(panel->svg, "%c%.1f %.1f", i == 0 ? 'M' : ' ', at.x, at.y);
        reach = 1;
        while (i + 2 * reach < count && is_straight(panel, points, i, i + 2 * reach))
            reach *= 2;
    }
}

static void end_path(Sink *svg, Pen pen) {
    sink_print(svg, "\" fill=\"%s\" fill-rule=\"evenodd\" stroke=\"%s\" stroke-width=\"%g\"%s/>\n",
               pen.fill ? pen.fill : "none", pen.color, pen.width,
               pen.dashed ? " stroke-dasharray=\"5 3\"" : "");
}

static void write_mark(Sink *svg, Point at, Mark mark) {
    static const char *const shapes[] = {[DOT] = "h.01",
                                         [CIRCLE] = "m-3 0a3 3 0 0 0 6 0a3 3 0 0 0-6 0",
                                         [SQUARE] = "m-2.7-2.7h5.4v5.4h-5.4z",
                                         [DIAMOND] = "m-3.7 0l3.7 3.7 3.7-3.7-3.7-3.7z",
                                         [TRIANGLE] = "m-3.6-3h7.2l-3.6 6.5z",
                                         [CROSS] = "m-3-3l6 6m0-6l-6 6"};
    sink_print(svg, "M%.1f %.1f%s", at.x, at.y, shapes[mark]);
}

static void end_marks(Sink *svg, Pen pen) {
    const double width = pen.mark == DOT ? 3.2 : pen.mark == CROSS ? 1.2 : 0.5;
    sink_print(svg, "\" fill=\"%s\" stroke=\"%s\" stroke-width=\"%g\" stroke-linecap=\"round\"/>\n",
               pen.color, pen.color, width);
}

static void write_marks(const Panel *panel, const Point *points, int count, Pen pen) {
    enum { REMEMBERED = 16 };
    const double apart = pen.mark == DOT ? 1.5 : 4;
    Point recent[REMEMBERED];
    int drawn = 0;
    sink_text(panel->svg, "<path d=\"");
    for (int i = 0; i < count; i++) {
        const Point at = place(panel, points[i]);
        bool hidden = false;
        for (int k = 0; k < drawn && k < REMEMBERED; k++)
            hidden = hidden || hypot(at.x - recent[k].x, at.y - recent[k].y) < apart;
        if (hidden)
            continue;
        write_mark(panel->svg, at, pen.mark);
        recent[drawn++ % REMEMBERED] = at;
    }
    end_marks(panel->svg, pen);
}

void panel_curve(const Panel *panel, const Point *points, int count, Pen pen) {
    if (pen.width > 0 && count > 1) {
        sink_text(panel->svg, "<path d=\"");
        write_line(panel, points, count);
        end_path(panel->svg, pen);
    }
    if (pen.mark != NO_MARK && count > 0)
        write_marks(panel, points, count, pen);
}

void panel_begin_shape(const Panel *panel) {
    sink_text(panel->svg, "<path d=\"");
}

void panel_add_loop(const Panel *panel, const Point *points, int count) {
    write_line(panel, points, count);
    sink_character(panel->svg, 'z');
}

void panel_end_shape(const Panel *panel, Pen pen) {
    end_path(panel->svg, pen);
}

/* Legends */

void panel_legend(Panel *panel, Pen pen, const char *text) {
    enum { FITTING_LETTERS = 21 };
    Sink *svg = panel->svg;
    const Point at = {panel->left + panel->width + 12, panel->top + 9 + 17 * panel->legend_rows++};
    if (pen.fill || pen.width > 0) {
        sink_print(svg, "<path d=\"M%.1f %.1f%s", at.x, at.y, pen.fill ? "m0-5h21v10h-21z" : "h21");
        end_path(svg, pen);
    }
    if (pen.mark != NO_MARK) {
        sink_text(svg, "<path d=\"");
        write_mark(svg, (Point){at.x + 10.5, at.y}, pen.mark);
        end_marks(svg, pen);
    }
    write_text(svg, (Point){at.x + 27, at.y + 4},
               letters(text) > FITTING_LETTERS ? "font-size=\"9\"" : "", text, "");
}

void panel_color_scale(const Panel *panel, const Axis *axis, const uint8_t (*colors)[3],
                       int count) {
    const Panel scale = {.svg = panel->svg,
                         .left = panel->left + panel->width + 12,
                         .top = panel->top,
                         .width = 12,
                         .height = panel->height,
                         .x = {.start = 0, .end = 1},
                         .y = *axis};
    sink_print(scale.svg, "<linearGradient id=\"s%.0f-%.0f\" x2=\"0\" y1=\"1\">", scale.left,
               scale.top);
    for (int i = 0; i < count; i++)
        sink_print(scale.svg, "<stop offset=\"%.3f\" stop-color=\"#%02x%02x%02x\"/>",
                   i / (count - 1.0), colors[i][0], colors[i][1], colors[i][2]);
    sink_print(scale.svg, "</linearGradient>\n<g fill=\"url(#s%.0f-%.0f)\">", scale.left,
               scale.top);
    write_box(&scale, "");
    sink_text(scale.svg, "</g>");
    write_box(&scale, frame);
    const double reach = write_y_ticks(&scale, 1);
    write_text(scale.svg,
               (Point){scale.left + scale.width + reach + 10, scale.top + scale.height / 2 + 4},
               "font-size=\"13\"", axis->label, "");
}
