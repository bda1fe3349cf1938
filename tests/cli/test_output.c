/* The formats of `tactus run`. */
#include <stdio.h>

#include "tests/cli/run_files.h"

static const char times[] = "--set=Output/Times=[0.25, 0.5, 1]";

/* The numbers of a CSV text after its header, in reading order. */
static int read_table(const char *csv, double *numbers, int room) {
    int count = 0;
    for (char *at = strchr(csv, '\n'); at[1]; count++) {
        CHECK(count < room, "too many numbers");
        numbers[count] = strtod(at + 1, &at);
        CHECK(*at == ',' || *at == '\n', "not a number: %.20s", at);
    }
    return count;
}

TEST(csv_json_and_npy_hold_the_same_bits) {
    const char *csv = assert_done(TACTUS("run", "decay.json", times, "--rtol=1e-10")).out;
    assert_done(TACTUS("run", "decay.json", times, "--rtol=1e-10", "--output=a.JSON"));
    assert_done(TACTUS("run", "decay.json", times, "--rtol=1e-10", "--output=a.npy"));
    double table[9];
    assert_memory_equal(csv, "t,x,y\n", 6);
    assert_int_equal(read_table(csv, table, 9), 9);
    assert_close(table[4], exp(-1), 1e-8);
    assert_close(table[5], 1.5, 1e-12);

    const cJSON *json = reply_json(scratch_read("a.JSON", NULL));
    assert_string_equal(text_at(json, "status"), "ok");
    assert_string_equal(text_at(json, "names/1"), "y");
    assert_close(number_at(json, "t/0"), 0.25, 0);
    assert_close(number_at(json, "x/1/0"), table[4], 0);
    assert_close(number_at(json, "final/x/0"), table[7], 0);

    size_t size;
    const char *npy = scratch_read("a.npy", &size);
    assert_int_equal(size, 128 + sizeof table);
    assert_memory_equal(npy, "\x93NUMPY\1\0\x76\0{'descr'", 18);
    assert_contains(npy + 10, "'fortran_order': False, 'shape': (3, 3), }");
    assert_int_equal(npy[127], '\n');
    assert_memory_equal(npy + 128, table, sizeof table);
}

TEST(the_format_option_outranks_the_extension) {
    assert_done(TACTUS("run", "decay.json", "--output=b.json", "--format=csv"));
    assert_memory_equal(scratch_read("b.json", NULL), "t,x,y\n0,1,0\n", 12);
}

TEST(statistics_count_the_work_of_one_solve) {
    const Reply reply = assert_exits(
        TACTUS("run", "decay.json", "--method=euler", "--steps=8", "--repeat=3", "--format=json"),
        0, "reached t = 1 ");
    const cJSON *json = reply_json(reply.out);
    assert_contains(reply.err, "8 steps");
    assert_int_equal(size_at(json, "t"), 9);
    assert_close(number_at(json, "statistics/steps"), 8, 0);
    assert_close(number_at(json, "statistics/methods/euler"), 8, 0);
    assert_close(number_at(json, "final/x/0"), pow(0.75, 8), 1e-15);
    assert_true(number_at(json, "statistics/solve_seconds") > 0);
    assert_null(cJSON_GetObjectItem(reply_entry(json, "final"), "global_error"));
    assert_null(cJSON_GetObjectItem(json, "objective"));
}

TEST(chosen_columns_leave_the_final_state_whole) {
    const char columns[] = "--set=Output/States=[\"y\"]";
    assert_string_equal(
        assert_done(TACTUS("run", "decay.json", columns, "--method=euler", "--steps=2")).out,
        "t,y\n0,0\n0.5,1.5\n1,3\n");
    const cJSON *json = reply_json(TACTUS("run", "decay.json", columns, "--format=json").out);
    assert_int_equal(size_at(json, "x/0"), 1);
    assert_int_equal(size_at(json, "final/x"), 2);
}

TEST(events_are_listed) {
    const cJSON *json = reply_json(assert_done(TACTUS("run", "ball.json", "--format=json")).out);
    assert_int_equal(size_at(json, "events"), 3);
    assert_string_equal(text_at(json, "events/2/name"), "bounce");
    assert_close(number_at(json, "events/2/t"), 2.5, 1e-6);
    assert_int_equal(size_at(json, "t"), size_at(json, "x"));
}

TEST(a_failed_run_writes_what_it_computed) {
    const char until[] = "--set=Output/Times=[0.5, 1.5]";
    const Reply reply = assert_exits(TACTUS("run", "blow-up.json", until, "--format=json"), 1, "");
    const cJSON *json = reply_json(reply.out);
    assert_string_equal(text_at(json, "status"), "failed");
    assert_contains(reply.err, text_at(json, "message"));
    assert_int_equal(size_at(json, "t"), 1);
    assert_close(number_at(json, "x/0/0"), 2, 1e-4);
    assert_close(number_at(json, "final/t"), 1, 1e-3);
    assert_close(
        number_after(assert_exits(TACTUS("run", "blow-up.json", until), 1, "").out, "0.5,"), 2,
        1e-4);
}

TEST(glee_reports_its_global_error) {
    const Reply reply =
        TACTUS("run", "decay.json", "--method=glee:35", "--steps=50", "--format=json");
    const cJSON *json = reply_json(assert_done(reply).out);
    const double true_error = exp(-2) - number_at(json, "final/x/0");
    assert_close(number_at(json, "final/global_error/0"), true_error, 0.2 * fabs(true_error));
}

TEST(sensitivities_have_columns_and_fields) {
    const char by[] = "--set=Sensitivity/Parameters=[\"k\", \"x\"]";
    const char *csv = assert_done(TACTUS("run", "decay.json", by, times, "--rtol=1e-9")).out;
    double table[21];
    assert_contains(csv, "t,x,y,dx/dk,dy/dk,dx/dx,dy/dx\n");
    assert_int_equal(read_table(csv, table, 21), 21);
    assert_close(table[7 + 3], -0.5 * exp(-1), 1e-7);
    assert_close(table[7 + 5], exp(-1), 1e-7);
    const cJSON *json = reply_json(TACTUS("run", "decay.json", by, times, "--rtol=1e-9",
                                          "--format=json", "--set=Output/States=[\"y\", \"x\"]")
                                       .out);
    assert_close(number_at(json, "sensitivities/k/0"), -exp(-2), 1e-7);
    assert_close(number_at(json, "dx_dp/x/1/1"), table[7 + 5], 0);
}

TEST(a_gradient_is_in_the_json_and_in_the_summary) {
    const char by[] = "--set=Sensitivity={\"Parameters\": [\"k\"], \"Method\": "
                      "\"Adjoint\", \"Objective\": {\"Final\": \"x\"}}";
    const Reply reply = TACTUS("run", "decay.json", "--rtol=1e-9", "--format=json", by);
    const cJSON *json = reply_json(assert_done(reply).out);
    assert_close(number_at(json, "objective/value"), exp(-2), 1e-7);
    assert_close(number_at(json, "objective/gradient/k"), -exp(-2), 1e-6);
    assert_close(number_after(reply.err, "dobjective/dk = "), -exp(-2), 1e-6);
}

TEST(a_vtk_series_has_an_image_for_each_row) {
    scratch_write("grid.json", "{`Model`: {`Problem`: `brusselator-1d`, `Parameters`: {`N`: 5}},"
                               " `Integrator Settings`: {`Final Time`: 1}}");
    assert_done(TACTUS("run", "grid.json", times, "--output=a&b.pvd"));
    const char *series = scratch_read("a&b.pvd", NULL);
    assert_int_equal(occurrences(series, "<DataSet"), 3);
    assert_contains(series, "timestep=\"0.5\" file=\"a&#38;b_000001.vti\"");
    const char *image = scratch_read("a&b_000001.vti", NULL);
    assert_contains(image, "WholeExtent=\"0 4 0 0 0 0\"");
    assert_contains(image, "Name=\"v\" format=\"appended\" offset=\"48\"");
    double table[33] = {0}, v[5];
    read_table(TACTUS("run", "grid.json", times).out, table, 33);
    memcpy(v, strstr(image, "\n_") + 2 + 48 + 8, sizeof v);
    for (int i = 0; i < 5; i++)
        assert_close(v[i], table[11 + 2 + 2 * i], 0);
}

TEST(rows_past_the_memory_of_the_journal_come_back_in_order) {
    enum { STEPS = 1 << 16 };
    assert_done(TACTUS("run", "decay.json", "--method=euler", "--steps=65536", "--output=c.npy"));
    size_t size;
    const char *npy = scratch_read("c.npy", &size);
    assert_int_equal(size, 128 + 24 * (STEPS + 1));
    for (int i = 0; i <= STEPS; i++) {
        double row[3];
        memcpy(row, npy + 128 + i * sizeof row, sizeof row);
        assert_close(row[0], (double)i / STEPS, 0);
        assert_close(row[2], 3.0 * i / STEPS, 0);
    }
}

TEST(memory_does_not_grow_with_the_rows) {
    const Reply few = TACTUS("run", "decay.json", "--method=euler", "--steps=10", "--output=d.npy");
    const Reply many = TACTUS("run", "decay.json", "--method=euler", "--steps=400000",
                              "--output=d.npy"); /* 9400 kilobytes */
    assert_true(assert_done(many).peak_kilobytes < assert_done(few).peak_kilobytes + 4000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(csv_json_and_npy_hold_the_same_bits),
        cmocka_unit_test(the_format_option_outranks_the_extension),
        cmocka_unit_test(statistics_count_the_work_of_one_solve),
        cmocka_unit_test(chosen_columns_leave_the_final_state_whole),
        cmocka_unit_test(events_are_listed),
        cmocka_unit_test(a_failed_run_writes_what_it_computed),
        cmocka_unit_test(glee_reports_its_global_error),
        cmocka_unit_test(sensitivities_have_columns_and_fields),
        cmocka_unit_test(a_gradient_is_in_the_json_and_in_the_summary),
        cmocka_unit_test(a_vtk_series_has_an_image_for_each_row),
        cmocka_unit_test(rows_past_the_memory_of_the_journal_come_back_in_order),
        cmocka_unit_test(memory_does_not_grow_with_the_rows),
    };
    return cmocka_run_group_tests(tests, lay_run_files, scratch_leave);
}
