/* The picture of a run, read back from its SVG text. */
#include <stdio.h>

#include "tests/cli/run_files.h"

#define PLOT(...) (assert_done(TACTUS("run", __VA_ARGS__, "--plot=plot.svg")), read_picture())

/* Checks that every element is closed, and that every number is one. */
static const char *read_picture(void) {
    const char *svg = scratch_read("plot.svg", NULL);
    CHECK(svg && strncmp(svg, "<svg ", 5) == 0, "no picture");
    assert_int_equal(occurrences(svg, "<"), 2 * occurrences(svg, "</") + occurrences(svg, "/>"));
    CHECK(strstr(svg, "base64") || (!strstr(svg, "nan") && !strstr(svg, "inf")), "%s", svg);
    return svg;
}

/* Whether an axis is labelled with this power of ten. */
static bool has_power(const char *svg, const char *anchor, const char *power) {
    char label[128];
    snprintf(label, sizeof label, "text-anchor=\"%s\">10<tspan dy=\"-5\" font-size=\"9\">%s",
             anchor, power);
    return strstr(svg, label);
}

/* The pixel at which the label of a tick stands. */
static double tick_place(const char *svg, const char *label, const char *coordinate) {
    const char *at = strstr(svg, label);
    CHECK(at, "no tick %s", label);
    while (strncmp(at, "<text", 5) != 0)
        at--;
    return number_after(at, coordinate);
}

TEST(the_curve_lies_on_the_solution_even_between_long_steps) {
    const char *svg = PLOT("wave.json", "--method=rk:5dp", "--set=Output/Times=[10]");
    const double left = tick_place(svg, "middle\">0<", "x=\"");
    const double right = tick_place(svg, "middle\">10<", "x=\"");
    const double zero = tick_place(svg, "end\">0.0<", "y=\"") - 4;
    const double one = tick_place(svg, "end\">1.0<", "y=\"") - 4;
    char *at = strchr(strstr(svg, "<g clip-path"), 'M');
    double last_t = 0, last_x = 0;
    while (*at != '"') {
        const double t = 10 * (strtod(at + 1, &at) - left) / (right - left);
        const double x = (strtod(at, &at) - zero) / (one - zero);
        assert_close(x, sin(t), 0.004);
        assert_close((x + last_x) / 2, sin((t + last_t) / 2), 0.004);
        last_t = t;
        last_x = x;
    }
    assert_close(last_t, 10, 0.002);
    assert_contains(svg, ">largest error<");
    assert_contains(svg, ">order 5<");
    assert_false(has_power(svg, "middle", ""));
}

TEST(axes_turn_logarithmic_where_the_data_call_for_it) {
    const char *svg = PLOT(source_path("examples/robertson.json"), "--method=bdf");
    assert_true(has_power(svg, "middle", "\u2212"));
    assert_true(strstr(svg, "end\">10<") < strstr(svg, ">states<"));
    assert_contains(svg, ">order<");
    assert_null(strstr(svg, ">largest error<"));
    svg = PLOT(source_path("examples/log-time.json"));
    assert_true(has_power(svg, "middle", "\u22128"));
    assert_true(strstr(svg, "end\">10<") > strstr(svg, ">x<"));
}

/* One of its species stays near 1e-18, where the error of integration takes either sign. */
TEST(a_negligible_state_decides_no_axis) {
    const char *svg = PLOT(source_path("examples/pollution.json"));
    assert_true(strstr(svg, "end\">10<") < strstr(svg, ">states<"));
    assert_false(has_power(svg, "middle", "\u221210"));
    assert_contains(svg, ">others<");
}

TEST(events_and_rejections_are_marked) {
    const char *svg = PLOT("ball.json");
    assert_contains(svg, ">bounce<");
    assert_int_equal(occurrences(svg, "h7.2l-3.6 6.5z"), 3 + 1); /* one is in the legend */
    scratch_write("kink.json", "{`Model`: {`States`: {`x`: 0},"
                               " `Equations`: [`x' = 1 + tanh(200*(t - 0.5))`]}}");
    assert_contains(PLOT("kink.json", "--method=rk:5dp"), ">rejected<");
}

TEST(a_million_steps_make_a_small_file_that_keeps_a_narrow_spike) {
    scratch_write("spike.json", "{`Model`: {`States`: {`x`: 0},"
                                " `Equations`: [`x' = -1e5*x + 9e7*exp(-(1e4*(t - 0.3))^2)`]}}");
    const char *svg =
        PLOT("spike.json", "--method=euler", "--steps=1000000", "--set=Output/Times=[1]");
    assert_true(strlen(svg) < 40000);
    assert_contains(svg, "end\">800<");
}

TEST(odd_runs_still_give_a_picture) {
    PLOT("decay.json", "--set=Final Time=0");
    assert_contains(PLOT("decay.json", "--set=Final Time=-1"), "middle\">\u22121.0<");
    assert_contains(PLOT("decay.json", "--set=Initial Time=1e9", "--set=Final Time=1000000001"),
                    "time since t = 1000000000");
    assert_exits(TACTUS("run", "blow-up.json", "--plot=plot.svg"), 1, "");
    assert_contains(read_picture(), "blow-up (failed)");
}

TEST(a_plot_changes_no_result) {
    assert_string_equal(assert_done(TACTUS("run", "ball.json", "--plot=plot.svg")).out,
                        TACTUS("run", "ball.json").out);
}

typedef struct Bits {
    uint8_t bytes[1 << 16];
    size_t at;
} Bits;

static void decode_base64(const char *text, Bits *bits) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; *text != '"' && *text != '='; text++)
        for (int bit = 5; bit >= 0 && at / 8 < sizeof bits->bytes; bit--, at++)
            bits->bytes[at / 8] |=
                (uint8_t)(((strchr(digits, *text) - digits) >> bit & 1) << (7 - at % 8));
}

static int take(Bits *bits, int count, bool highest_first) {
    int value = 0;
    for (int i = 0; i < count; i++, bits->at++)
        value |= (bits->bytes[bits->at / 8] >> bits->at % 8 & 1)
                 << (highest_first ? count - 1 - i : i);
    return value;
}

/* One block in the fixed code of RFC 1951, whose copies come from one byte back. */
static size_t inflate(Bits *bits, uint8_t *out, size_t room) {
    static const int lengths[] = {3,  4,  5,  6,  7,  8,  9,  10, 11, 13, 15, 17,
                                  19, 23, 27, 31, 35, 43, 51, 59, 67, 83, 99};
    size_t size = 0;
    assert_int_equal(take(bits, 3, false), 3);
    for (int code; (code = take(bits, 7, true)) != 0;) {
        CHECK(size + 258 < room, "too many pixels");
        if (code < 24) {
            const int length = lengths[code - 1] + take(bits, code < 9 ? 0 : (code - 5) / 4, false);
            CHECK(take(bits, 5, true) == 0 && size > 0, "a copy from elsewhere");
            memset(out + size, out[size - 1], length);
            size += length;
        } else if ((code = 2 * code + take(bits, 1, true)) < 192)
            out[size++] = (uint8_t)(code - 48);
        else
            out[size++] = (uint8_t)(2 * code + take(bits, 1, true) - 256);
    }
    return size;
}

TEST(a_field_is_drawn_over_space_and_time) {
    enum { POINTS = 100, SLICES = 513 };
    static uint8_t rows[POINTS + 1][1 + SLICES];
    static Bits bits;
    scratch_write("field.json", "{`Model`: {`Problem`: `advection-1d`, `Parameters`: {`N`: 100}},"
                                " `Integrator Settings`: {`Final Time`: 0.5}}");
    const char *svg =
        PLOT("field.json", "--method=rk:4", "--steps=200", "--set=Output/Times=[0.5]");
    assert_int_equal(occurrences(svg, "<image"), 1);
    decode_base64(strstr(svg, "base64,") + 7, &bits);
    assert_memory_equal(bits.bytes, "\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\2\1\0\0\0\x64", 24);
    bits.at = 8 * ((uint8_t *)memmem(bits.bytes, sizeof bits.bytes, "IDAT", 4) + 6 - bits.bytes);
    assert_int_equal(inflate(&bits, (uint8_t *)rows, sizeof rows), POINTS * sizeof *rows);
    for (int row = 1; row < POINTS; row++)
        for (int i = 1; i <= SLICES; i++)
            rows[row][i] += rows[row - 1][i];
    /* At first u rises from the bottom to the top; at the end it has moved up by half. */
    for (int row = 1; row < POINTS; row++)
        assert_true(rows[row][1] <= rows[row - 1][1]);
    assert_true(rows[0][1] > rows[POINTS - 1][1] + 100);
    assert_in_range(rows[25][SLICES], rows[75][1] - 2, rows[75][1] + 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_curve_lies_on_the_solution_even_between_long_steps),
        cmocka_unit_test(axes_turn_logarithmic_where_the_data_call_for_it),
        cmocka_unit_test(a_negligible_state_decides_no_axis),
        cmocka_unit_test(events_and_rejections_are_marked),
        cmocka_unit_test(a_million_steps_make_a_small_file_that_keeps_a_narrow_spike),
        cmocka_unit_test(odd_runs_still_give_a_picture),
        cmocka_unit_test(a_plot_changes_no_result),
        cmocka_unit_test(a_field_is_drawn_over_space_and_time),
    };
    return cmocka_run_group_tests(tests, lay_run_files, scratch_leave);
}
