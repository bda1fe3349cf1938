#include <limits.h>

#include "tests/interp/fixture.h"

TEST(the_default_limit_keeps_two_nodes) {
    Fixture fixture;
    fixture_open(&fixture, "Linear", "Invalid", 0, 1);
    for (int t = 0; t <= 6; t++) {
        assert_int_equal(buffer_will_drop(fixture.buffer), t >= 2);
        fixture_append(&fixture, t, t * t, 0, false);
    }
    assert_int_equal(buffer_count(fixture.buffer), 2);
    assert_close(fixture_value(&fixture, 5.5), 30.5, 0);
    assert_close(fixture_value(&fixture, nextafter(5, 0)), 25, 0);
    assert_close(fixture_value(&fixture, nextafter(6, 7)), 36, 0);
    assert_false(buffer_covers(fixture.buffer, 4.99));
    assert_false(buffer_covers(fixture.buffer, 6.01));
    assert_false(buffer_covers(fixture.buffer, NAN));
    buffer_clear(fixture.buffer);
    assert_false(buffer_covers(fixture.buffer, 5.5));
    arena_release(&fixture.arena);
}

TEST(what_does_not_fit_is_refused_and_nothing_is_lost) {
    tactus_error error;
    Fixture fixture;
    fixture_open(&fixture, "Linear", "Static", 3, 1);
    for (int t = 0; t < 3; t++)
        fixture_append(&fixture, t, t, 0, false);
    assert_false(buffer_will_drop(fixture.buffer));
    assert_fails(buffer_append(fixture.buffer, 3, fixture.x, fixture.xdot, false, &error),
                 TACTUS_FAILED, "StorageLimit");
    assert_fails(buffer_insert(fixture.buffer, NAN, fixture.x, fixture.xdot, &error),
                 TACTUS_BAD_INPUT, "finite");
    assert_fails(buffer_remove(fixture.buffer, 0.5, &error), TACTUS_BAD_INPUT, "t = 0.5");
    assert_int_equal(buffer_count(fixture.buffer), 3);
    assert_close(fixture_value(&fixture, 0.5), 0.5, 0);
    arena_release(&fixture.arena);
}

TEST(one_time_has_at_most_two_nodes) {
    tactus_error error;
    Fixture fixture;
    fixture_open(&fixture, "Linear", "Static", 9, 1);
    fixture_append(&fixture, 0, 0, 0, false);
    fixture_append(&fixture, 1, 7, 0, false);
    fixture_append(&fixture, 1, 1, 0, false);
    fixture_append(&fixture, 1, 8, 0, true);
    fixture_append(&fixture, 1, 3, 0, true);
    fixture_append(&fixture, 2, 5, 0, false);
    assert_int_equal(buffer_count(fixture.buffer), 4);
    assert_close(fixture_value(&fixture, 0.5), 0.5, 0);
    assert_close(fixture_value(&fixture, 1.5), 4, 0);
    assert_ok(buffer_remove(fixture.buffer, nextafter(1, 2), &error));
    assert_close(fixture_value(&fixture, 1), 2.5, 0);
    arena_release(&fixture.arena);
}

TEST(memory_is_taken_before_the_run_up_to_a_budget) {
    Fixture fixture;
    fixture_open(&fixture, "Linear", "Keep Newest", INT_MAX, 1);
    const ArenaBlock *newest = fixture.arena.newest;
    int growths = 0;
    for (int t = 0; t < 50000; t++) {
        fixture_append(&fixture, t, 3.0 * t, 0, false);
        growths += fixture.arena.newest != newest;
        newest = fixture.arena.newest;
        assert_true(t > 20000 || growths == 0);
    }
    assert_in_range(growths, 1, 2);
    for (int t = 0; t < 49999; t += 997)
        assert_close(fixture_value(&fixture, t + 0.5), 3.0 * t + 1.5, 0);
    arena_release(&fixture.arena);
}

enum { TIMES = 16, LIMIT = 6 };

/* The value for each whole time, NAN where there is no node. */
static void assert_holds(const Fixture *fixture, const double *values, int direction) {
    int count = 0;
    for (int t = 0; t < TIMES; t++) {
        if (isnan(values[t]))
            continue;
        const Node node = buffer_node(fixture->buffer, count++);
        assert_close(node.t, direction * t, 0);
        assert_close(node.x->data[0], values[t], 0);
        assert_close(node.xdot->data[0], -values[t], 0);
    }
    assert_int_equal(buffer_count(fixture->buffer), count);
}

static void edit_at_random(Fixture *fixture, double *values, int direction, uint64_t *seed) {
    const int t = (int)random_between(seed, 0, TIMES);
    if (random_between(seed, 0, 1) < 0.5) {
        assert_int_equal(buffer_remove(fixture->buffer, direction * t, NULL) == TACTUS_OK,
                         !isnan(values[t]));
        values[t] = NAN;
        return;
    }
    int oldest = 0;
    while (oldest < TIMES && isnan(values[oldest]))
        oldest++;
    const bool drops = buffer_count(fixture->buffer) == LIMIT && isnan(values[t]);
    fixture->x->data[0] = random_between(seed, 0, 1);
    fixture->xdot->data[0] = -fixture->x->data[0];
    const tactus_status status =
        t % 2
            ? buffer_insert(fixture->buffer, direction * t, fixture->x, fixture->xdot, NULL)
            : buffer_append(fixture->buffer, direction * t, fixture->x, fixture->xdot, false, NULL);
    assert_int_equal(status != TACTUS_OK, drops && t < oldest);
    if (status != TACTUS_OK)
        return;
    values[t] = fixture->x->data[0];
    if (drops)
        values[oldest] = NAN;
}

TEST(random_edits_agree_with_a_table) {
    uint64_t seed = 3;
    for (int direction = -1; direction <= 1; direction += 2) {
        Fixture fixture;
        fixture_open(&fixture, "Linear", "Keep Newest", LIMIT, direction);
        double values[TIMES];
        for (int t = 0; t < TIMES; t++)
            values[t] = NAN;
        for (int edit = 0; edit < 3000; edit++) {
            edit_at_random(&fixture, values, direction, &seed);
            assert_holds(&fixture, values, direction);
        }
        arena_release(&fixture.arena);
    }
}

TEST(an_archive_restores_a_ring_that_has_wrapped) {
    Fixture saved, restored;
    fixture_open(&saved, "Hermite", "Keep Newest", 4, 1);
    fixture_open(&restored, "Hermite", "Keep Newest", 4, 1);
    for (int t = 0; t < 7; t++)
        fixture_append(&saved, t, t * t, 2 * t, false);
    Archive writer = {0};
    buffer_archive(saved.buffer, &writer);
    Archive reader = {.reading = true, .bytes = writer.bytes, .size = writer.position};
    buffer_archive(restored.buffer, &reader);
    assert_false(writer.failed || reader.failed);
    fixture_append(&restored, 7, 49, 14, false);
    assert_int_equal(buffer_count(restored.buffer), 4);
    assert_close(fixture_value(&restored, 4.5), 20.25, 0);
    assert_close(fixture_value(&restored, 6.5), 42.25, 0);
    free(writer.bytes);
    arena_release(&saved.arena);
    arena_release(&restored.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_limit_keeps_two_nodes),
        cmocka_unit_test(what_does_not_fit_is_refused_and_nothing_is_lost),
        cmocka_unit_test(one_time_has_at_most_two_nodes),
        cmocka_unit_test(memory_is_taken_before_the_run_up_to_a_budget),
        cmocka_unit_test(random_edits_agree_with_a_table),
        cmocka_unit_test(an_archive_restores_a_ring_that_has_wrapped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
