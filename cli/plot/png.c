/* PNG (RFC 2083) with a palette. Each row is stored as its difference from the row above, which
 * makes a smooth field into runs of one byte; deflate (RFC 1951) packs those with its fixed code.
 */
#include "cli/plot/png.h"

#include <stdlib.h>
#include <string.h>

#include "cli/report.h"

typedef struct Stream {
    uint8_t *bytes; /* zeros beyond the end */
    size_t size;
    int spare_bits; /* in the last byte */
} Stream;

static void put_bytes(Stream *stream, const void *bytes, size_t count) {
    memcpy(stream->bytes + stream->size, bytes, count);
    stream->size += count;
    stream->spare_bits = 0;
}

static void put_integer(Stream *stream, uint32_t value) {
    for (int shift = 24; shift >= 0; shift -= 8)
        put_bytes(stream, &(uint8_t){(uint8_t)(value >> shift)}, 1);
}

/* The lowest bit first. */
static void put_bits(Stream *stream, unsigned value, int count) {
    for (int i = 0; i < count; i++) {
        if (stream->spare_bits == 0) {
            stream->size++;
            stream->spare_bits = 8;
        }
        stream->bytes[stream->size - 1] |=
            (uint8_t)((value >> i & 1) << (8 - stream->spare_bits--));
    }
}

/* The fixed Huffman code of a symbol below 280, with its highest bit first. */
static void put_symbol(Stream *stream, unsigned symbol) {
    const unsigned code = symbol < 144 ? 48 + symbol : symbol < 256 ? 256 + symbol : symbol - 256;
    for (int bit = symbol < 144 ? 7 : symbol < 256 ? 8 : 6; bit >= 0; bit--)
        put_bits(stream, code >> bit, 1);
}

enum { SHORTEST_RUN = 3, LONGEST_RUN = 114, END_OF_BLOCK = 256 };

/* Repeats the last byte: a copy of this length from the distance 1. */
static void put_run(Stream *stream, size_t length) {
    const unsigned excess = (unsigned)length - SHORTEST_RUN;
    int extra_bits = 0;
    while (excess >> extra_bits >= 8)
        extra_bits++;
    put_symbol(stream, END_OF_BLOCK + 1 + 4 * extra_bits + (excess >> extra_bits));
    put_bits(stream, excess, extra_bits);
    put_bits(stream, 0, 5);
}

static uint32_t adler32(const uint8_t *bytes, size_t size) {
    uint32_t sum = 1, sum_of_sums = 0;
    for (size_t i = 0; i < size; i++) {
        sum = (sum + bytes[i]) % 65521;
        sum_of_sums = (sum_of_sums + sum) % 65521;
    }
    return sum_of_sums << 16 | sum;
}

static void put_compressed(Stream *stream, const uint8_t *bytes, size_t size) {
    put_bytes(stream, "\x78\x01", 2);
    put_bits(stream, 3, 3); /* the last block, in the fixed code */
    for (size_t i = 0, run; i < size; i += run) {
        run = 0;
        while (i > 0 && run < LONGEST_RUN && i + run < size && bytes[i + run] == bytes[i - 1])
            run++;
        if (run >= SHORTEST_RUN)
            put_run(stream, run);
        else {
            put_symbol(stream, bytes[i]);
            run = 1;
        }
    }
    put_symbol(stream, END_OF_BLOCK);
    put_integer(stream, adler32(bytes, size));
}

/* Returns where the chunk starts. */
static size_t begin_chunk(Stream *stream, const char type[4]) {
    put_integer(stream, 0);
    put_bytes(stream, type, 4);
    return stream->size - 8;
}

/* Fills in the length, and adds the CRC-32. */
static void end_chunk(Stream *stream, size_t start) {
    put_integer(&(Stream){.bytes = stream->bytes + start}, (uint32_t)(stream->size - start - 8));
    uint32_t crc = UINT32_MAX;
    for (size_t i = start + 4; i < stream->size; i++) {
        crc ^= stream->bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    put_integer(stream, ~crc);
}

static void filter_rows(const Bitmap *bitmap, uint8_t *filtered) {
    const uint8_t *pixel = bitmap->pixels;
    for (int row = 0; row < bitmap->height; row++) {
        *filtered++ = 2; /* the filter "Up" */
        for (int i = 0; i < bitmap->width; i++, pixel++)
            *filtered++ = (uint8_t)(*pixel - (row > 0 ? pixel[-bitmap->width] : 0));
    }
}

static void put_file(Stream *stream, const Bitmap *bitmap, const uint8_t *rows, size_t size) {
    put_bytes(stream, "\x89PNG\r\n\x1A\n", 8);
    size_t start = begin_chunk(stream, "IHDR");
    put_integer(stream, bitmap->width);
    put_integer(stream, bitmap->height);
    put_bytes(stream, (const uint8_t[]){8, 3, 0, 0, 0}, 5); /* 8 bits, with a palette */
    end_chunk(stream, start);
    start = begin_chunk(stream, "PLTE");
    put_bytes(stream, bitmap->palette, sizeof bitmap->palette);
    end_chunk(stream, start);
    start = begin_chunk(stream, "IDAT");
    put_compressed(stream, rows, size);
    end_chunk(stream, start);
    end_chunk(stream, begin_chunk(stream, "IEND"));
}

static void write_base64(Sink *sink, const Stream *stream) {
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    for (size_t i = 0; i < stream->size; i += 3) {
        const uint8_t *bytes = stream->bytes + i;
        const int group = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
        for (size_t k = 0; k < 4; k++)
            sink_character(sink, digits[i + k <= stream->size ? group >> (18 - 6 * k) & 63 : 64]);
    }
}

tactus_status png_write_base64(Sink *sink, const Bitmap *bitmap, tactus_error *error) {
    const size_t size = ((size_t)bitmap->width + 1) * bitmap->height;
    /* The filtered rows, and the file: 9 bits a byte at worst, and under 1024 for the rest. */
    uint8_t *rows = calloc(size + (size + size / 8 + 1024), 1);
    if (!rows)
        return NO_MEMORY(error);
    Stream stream = {.bytes = rows + size};
    filter_rows(bitmap, rows);
    put_file(&stream, bitmap, rows, size);
    write_base64(sink, &stream);
    free(rows);
    return TACTUS_OK;
}
