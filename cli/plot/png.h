/* A small PNG encoder, for pictures inside an SVG file. */
#ifndef CLI_PLOT_PNG_H
#define CLI_PLOT_PNG_H

#include "cli/output/sink.h"

typedef struct Bitmap {
    int width, height;
    const uint8_t *pixels; /* indices into the palette, row by row from the top */
    uint8_t palette[256][3];
} Bitmap;

/* Writes the bitmap as a PNG file in base 64. */
tactus_status png_write_base64(Sink *sink, const Bitmap *bitmap, tactus_error *error);

#endif
