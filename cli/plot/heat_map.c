#include "cli/plot/heat_map.h"

#include <stdlib.h>

#include "cli/plot/png.h"
#include "cli/report.h"

/* Points on the scale "viridis" of Smith and van der Walt (CC0), which also reads well in grey. */
static const uint8_t colors[][3] = {{68, 1, 84},    {71, 45, 123},  {59, 82, 139},
                                    {44, 114, 142}, {33, 145, 140}, {40, 174, 128},
                                    {94, 201, 98},  {173, 220, 48}, {253, 231, 37}};

enum { SHADES = 128 };

static void fill_palette(Bitmap *bitmap) {
    for (int shade = 0; shade < SHADES; shade++) {
        const double place = (shade + 0.5) / SHADES * (COUNT(colors) - 1);
        const int below = (int)place;
        for (int c = 0; c < 3; c++)
            bitmap->palette[shade][c] = (uint8_t)lround(
                colors[below][c] + (place - below) * (colors[below + 1][c] - colors[below][c]));
    }
}

static Axis choose_scale(const HeatMap *map) {
    Range range = NO_RANGE;
    for (int i = 0; i < map->columns * map->rows; i++)
        range_include(&range, map->values[i]);
    return axis_around(range, range.low > 0 && range.high > 1e3 * range.low, map->name);
}

static void fill_pixels(const HeatMap *map, const Axis *scale, uint8_t *pixels) {
    for (int row = map->rows; row-- > 0;)
        for (int column = 0; column < map->columns; column++) {
            const double share = axis_fraction(scale, map->values[column * map->rows + row]);
            *pixels++ = (uint8_t)fmin(fmax(SHADES * share, 0), SHADES - 1);
        }
}

static tactus_status write_image(const HeatMap *map, const Panel *panel, const Bitmap *bitmap,
                                 tactus_error *error) {
    const double left = axis_fraction(&panel->x, map->from.x);
    const double right = axis_fraction(&panel->x, map->to.x);
    const double bottom = axis_fraction(&panel->y, map->from.y);
    const double top = axis_fraction(&panel->y, map->to.y);
    sink_print(panel->svg,
               "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" "
               "preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,",
               panel->left + panel->width * left, panel->top + panel->height * (1 - top),
               panel->width * (right - left), panel->height * (top - bottom));
    const tactus_status status = png_write_base64(panel->svg, bitmap, error);
    sink_text(panel->svg, "\"/>\n");
    return status;
}

tactus_status heat_map_draw(const HeatMap *map, const Panel *panel, tactus_error *error) {
    uint8_t *pixels = calloc(map->columns, map->rows);
    if (!pixels)
        return NO_MEMORY(error);
    const Axis scale = choose_scale(map);
    Bitmap bitmap = {.width = map->columns, .height = map->rows, .pixels = pixels};
    fill_palette(&bitmap);
    fill_pixels(map, &scale, pixels);
    panel_begin(panel);
    const tactus_status status = write_image(map, panel, &bitmap, error);
    panel_end(panel);
    panel_color_scale(panel, &scale, colors, COUNT(colors));
    free(pixels);
    return status;
}
