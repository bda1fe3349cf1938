#include "tests/interp/fixture.h"

static double cubic(double t) {
    return 1 + t * (2 + t * (-3 + t * 0.5));
}

TEST(linear_joins_neighbours) {
    for (int direction = -1; direction <= 1; direction += 2) {
        Fixture fixture;
        fixture_open(&fixture, "Linear", "Static", 3, direction);
        fixture_append(&fixture, 0, 1, NAN, false);
        fixture_append(&fixture, direction * 2, 5, NAN, false);
        fixture_append(&fixture, direction * 3, -5, NAN, false);
        assert_close(fixture_value(&fixture, direction * 0.5), 2, 0);
        assert_close(fixture_value(&fixture, direction * 2.75), -2.5, 0);
        arena_release(&fixture.arena);
    }
}

TEST(hermite_reproduces_a_cubic) {
    uint64_t seed = 1;
    for (int direction = -1; direction <= 1; direction += 2) {
        Fixture fixture;
        fixture_open(&fixture, "Hermite", "Static", 5, direction);
        for (int i = 0; i < 5; i++) {
            const double t = direction * i * i / 8.0;
            fixture_append(&fixture, t, cubic(t), 2 + t * (-6 + t * 1.5), false);
        }
        for (int i = 0; i < 50; i++) {
            const double t = direction * random_between(&seed, 0, 2);
            assert_close(fixture_value(&fixture, t), cubic(t), 2e-14);
        }
        arena_release(&fixture.arena);
    }
}

/* Through (0, 0), (1, 1), (2, 0) the natural spline starts as (3 t - t^3) / 2. */
TEST(spline_on_two_and_three_nodes_at_any_scale) {
    const double scales[] = {1, -1, 1e-200, 1e200};
    for (int i = 0; i < COUNT_OF(scales); i++) {
        Fixture fixture;
        fixture_open(&fixture, "Cubic Spline", "Static", 3, scales[i] > 0 ? 1 : -1);
        fixture_append(&fixture, 0, 0, NAN, false);
        fixture_append(&fixture, scales[i], 1, NAN, false);
        assert_close(fixture_value(&fixture, 0.25 * scales[i]), 0.25, 1e-15);
        fixture_append(&fixture, 2 * scales[i], 0, NAN, false);
        assert_close(fixture_value(&fixture, 0.5 * scales[i]), 0.6875, 1e-15);
        assert_close(fixture_value(&fixture, 1.5 * scales[i]), 0.6875, 1e-15);
        arena_release(&fixture.arena);
    }
}

/* Any continuous, piecewise linear x'' that vanishes at both ends integrates to a natural spline.
 * There are several times more nodes than the interpolator looks at. */
TEST(spline_reproduces_a_random_natural_spline) {
    enum { NODES = 400 };
    uint64_t seed = 2;
    double times[NODES], values[NODES];
    double t = 0, x = 0, slope = 0, curvature = 0;
    Fixture fixture;
    fixture_open(&fixture, "Cubic Spline", "Static", NODES, 1);
    fixture_append(&fixture, t, x, NAN, false);
    for (int i = 1; i < NODES; i++) {
        const double h = random_between(&seed, 0.2, 2), s = random_between(&seed, 0, h);
        const double next = i < NODES - 1 ? random_between(&seed, -1, 1) - 0.3 * slope : 0;
        const double third = (next - curvature) / h;
        times[i] = t + s;
        values[i] = x + s * (slope + s * (curvature / 2 + s * third / 6));
        x += h * (slope + h * (curvature / 2 + h * third / 6));
        slope += h * (curvature + next) / 2;
        curvature = next;
        t += h;
        fixture_append(&fixture, t, x, NAN, false);
    }
    for (int i = 1; i < NODES; i++)
        assert_close(fixture_value(&fixture, times[i]), values[i], 1e-12);
    arena_release(&fixture.arena);
}

TEST(nothing_is_interpolated_across_a_break) {
    const char *const names[] = {"Linear", "Hermite", "Cubic Spline"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Fixture fixture;
        fixture_open(&fixture, names[i], "Static", 10, 1);
        for (int t = 0; t <= 3; t++)
            fixture_append(&fixture, t, t, 1, false);
        for (int t = 3; t <= 6; t++)
            fixture_append(&fixture, t, -2 * t, -2, t == 3);
        assert_close(fixture_value(&fixture, 2.7), 2.7, 1e-14);
        assert_close(fixture_value(&fixture, 3), 3, 0);
        assert_close(fixture_value(&fixture, 3.2), -6.4, 1e-14);
        arena_release(&fixture.arena);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(linear_joins_neighbours),
        cmocka_unit_test(hermite_reproduces_a_cubic),
        cmocka_unit_test(spline_on_two_and_three_nodes_at_any_scale),
        cmocka_unit_test(spline_reproduces_a_random_natural_spline),
        cmocka_unit_test(nothing_is_interpolated_across_a_break),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
