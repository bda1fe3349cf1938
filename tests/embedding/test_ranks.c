/* All ranks take the same path, whatever happens on one of them.
 *
 * Two ranks are simulated by coroutines that take turns at each collective operation. That is quick
 * enough to try failures at many points, and ranks that part ways fail the test at once, where
 * real ones would hang. */
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <ucontext.h>

#include "tests/lib/rod.h"

enum { RANKS = 2, STACK_BYTES = 1 << 20, TRIALS = 3 };
typedef enum Operation { SUM, MAXIMUM, GATHER, FINISH } Operation;

/* What the ranks must agree on at the end. */
typedef struct Result {
    tactus_status status;
    tactus_outcome outcome;
    double t, error;
    tactus_statistics statistics;
    tactus_error message;
} Result;

typedef struct Rank {
    ucontext_t context;
    char stack[STACK_BYTES];
    Operation operation;
    int count;
    double *values;
    Rod rod;
    Result result;
} Rank;

static Rank ranks[RANKS];
static ucontext_t scheduler;
static SUNContext sundials;
static int rank, first_point[RANKS + 1] = {0, 2, POINTS};

/* What both ranks do. */
static struct Job {
    const char *method;
    int steps;
    bool with_event;
    void (*drive)(tactus_integrator *integrator, Result *result);
} job;

static void collective(Operation operation, int count, double *values) {
    Rank *self = &ranks[rank];
    self->operation = operation;
    self->count = count;
    self->values = values;
    swapcontext(&self->context, &scheduler);
}

static int all_reduce(int count, N_Vector x, sunrealtype *values) {
    (void)x;
    collective(SUM, count, values);
    return 0;
}

static sunrealtype max_norm(N_Vector x) {
    double largest = N_VMaxNorm_Serial(x);
    collective(MAXIMUM, 1, &largest);
    return largest;
}

static N_Vector_ID parallel_id(N_Vector x) {
    (void)x;
    return SUNDIALS_NVEC_PARALLEL;
}

static sunindextype global_length(N_Vector x) {
    (void)x;
    return POINTS;
}

static void gather(N_Vector from, double *whole) {
    for (int i = 0; i < POINTS; i++)
        whole[i] = i >= first_point[rank] && i < first_point[rank + 1]
                       ? NV_Ith_S(from, i - first_point[rank])
                       : 0;
    collective(GATHER, POINTS, whole);
}

static void scatter(const double *whole, N_Vector to) {
    for (int i = first_point[rank]; i < first_point[rank + 1]; i++)
        NV_Ith_S(to, i - first_point[rank]) = whole[i];
}

static N_Vector distributed_vector(void) {
    N_Vector x = N_VNew_Serial(first_point[rank + 1] - first_point[rank], sundials);
    x->ops->nvgetvectorid = parallel_id;
    x->ops->nvgetlength = global_length;
    x->ops->nvdotprodmultiallreduce = all_reduce;
    x->ops->nvmaxnorm = max_norm;
    x->ops->nvdotprod = NULL; /* any use of it would be a reduction that is not counted */
    return x;
}

static void rank_main(void) {
    tactus_error error;
    Rank *self = &ranks[rank];
    N_Vector x = distributed_vector();
    tactus_model *model = rod_model(&self->rod, x, (tactus_vector_functions){0});
    if (job.with_event)
        assert_ok(tactus_model_add_event(model, "half", TACTUS_FALLING, false, &error));
    tactus_integrator *integrator = rod_integrator(model, job.method, job.steps);
    Result *result = &self->result;
    job.drive(integrator, result);
    result->outcome = tactus_integrator_outcome(integrator);
    result->t = tactus_integrator_time(integrator);
    result->statistics = *tactus_integrator_statistics(integrator);
    result->error = rod_error(&self->rod, tactus_integrator_state_vector(integrator), result->t);
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    N_VDestroy(x);
    collective(FINISH, 0, NULL);
}

static void start_rank(Rank *self, Rod rod) {
    self->rod = rod;
    self->result = (Result){0};
    getcontext(&self->context);
    self->context.uc_stack = (stack_t){.ss_sp = self->stack, .ss_size = sizeof self->stack};
    makecontext(&self->context, rank_main, 0);
}

static void give_turn(void) {
    swapcontext(&scheduler, &ranks[rank].context);
}

/* Runs the job, in which the given call fails on the last rank alone. */
static const Result *run_ranks(RodForm form, int failing_call, tactus_reply failure) {
    const Rank *a = &ranks[0], *b = &ranks[1];
    for (int k = 0; k < RANKS; k++)
        start_rank(&ranks[k], (Rod){form, gather, scatter, 0, k * failing_call, failure});
    do {
        for (rank = 0; rank < RANKS; rank++)
            give_turn();
        CHECK(a->operation == b->operation && a->count == b->count,
              "%s, form %d: the ranks part ways after call %d answers %d", job.method, form,
              failing_call, failure);
        for (int i = 0; i < a->count; i++)
            a->values[i] = b->values[i] = a->operation == MAXIMUM ? fmax(a->values[i], b->values[i])
                                                                  : a->values[i] + b->values[i];
    } while (a->operation != FINISH);
    CHECK(a->result.outcome == b->result.outcome && a->result.t == b->result.t &&
              !memcmp(&a->result.statistics, &b->result.statistics, sizeof(tactus_statistics)),
          "%s, form %d: the ranks end differently after call %d answers %d", job.method, form,
          failing_call, failure);
    assert_int_equal(a->result.status, b->result.status);
    return &a->result;
}

static void run_to_end(tactus_integrator *integrator, Result *result) {
    result->status = tactus_integrator_advance(integrator, 0.4321, NULL, &result->message);
    if (result->status == TACTUS_OK)
        result->status = tactus_integrator_run(integrator, &result->message);
}

static void check_failures(RodForm form) {
    const Result *result = run_ranks(form, 0, TACTUS_CONTINUE);
    const int calls = ranks[0].rod.calls;
    const double allowed = job.steps ? 0.03 : rod_allowed_error(job.method);
    CHECK(result->status == TACTUS_OK && result->error < allowed, "%s, form %d: %g %s", job.method,
          form, result->error, result->message.message);
    uint64_t seed = 1 + form;
    for (int k = 0; k < TRIALS; k++) {
        const int call = 1 + (int)(calls * pow(random_between(&seed, 0, 1), 2));
        const tactus_reply failure = (tactus_reply)(k % 3);
        run_ranks(form, call, failure);
        assert_string_equal(ranks[0].result.message.message, ranks[1].result.message.message);
        const bool right = result->status == TACTUS_OK && failure != TACTUS_STOP &&
                           result->t == 1 && result->error < allowed;
        CHECK(right || result->status == TACTUS_FAILED,
              "%s, form %d: call %d of %d answers %d, and the run passes with an error of %g",
              job.method, form, call, calls, failure, result->error);
    }
}

TEST(a_failure_on_one_rank_is_met_alike_by_every_stepper) {
    for (const char *const *name = rod_methods; *name; name++) {
        const tactus_method *method = method_named(*name);
        const int steps = method->max_order < 3 ? 10 : method->adaptive ? 0 : 3;
        job = (struct Job){*name, steps, method->adaptive, run_to_end};
        check_failures(ROD_ODE);
    }
}

TEST(so_it_is_with_a_mass_matrix_and_on_a_dae) {
    const struct {
        const char *method;
        RodForm form;
    } cases[] = {{"rk:5dp", ROD_MASS},      {"bdf", ROD_DAE},    {"arkimex:4", ROD_DAE},
                 {"rosw:rodas5p", ROD_DAE}, {"radau", ROD_MASS}, {"bdf", ROD_IMPLICIT}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        job = (struct Job){.method = cases[k].method, .drive = run_to_end};
        check_failures(cases[k].form);
    }
}

TEST(a_step_that_one_rank_refuses_is_taken_again) {
    const char *const methods[] = {"rk:5dp", "arkimex:4", "bdf", "radau", "rosw:rodas5p"};
    for (int k = 0; k < 10; k++) {
        job = (struct Job){.method = methods[k / 2], .drive = run_to_end};
        const Result *result = run_ranks(ROD_ODE, 20, k % 2 ? TACTUS_RETRY : TACTUS_CONTINUE);
        assert_int_equal(result->status, TACTUS_OK);
        assert_true(result->statistics.rejected_steps > 0);
        assert_close(result->error, 0, 1e-4);
    }
}

TEST(a_rank_may_hold_no_states) {
    first_point[1] = 0;
    for (const char *const *method = rod_methods; *method; method++) {
        job = (struct Job){.method = *method, .drive = run_to_end};
        const Result *result = run_ranks(ROD_ODE, 0, TACTUS_CONTINUE);
        assert_int_equal(result->status, TACTUS_OK);
        assert_close(result->error, 0, rod_allowed_error(*method));
    }
    first_point[1] = 2;
}

TEST(an_explicit_step_needs_one_reduction) {
    int64_t extra[2];
    for (int k = 0; k < 2; k++) {
        job = (struct Job){.method = "rk:5dp", .steps = k == 0 ? 0 : 50, .drive = run_to_end};
        const tactus_statistics *counts = &run_ranks(ROD_ODE, 0, TACTUS_CONTINUE)->statistics;
        extra[k] = counts->reductions - counts->steps - counts->rejected_steps;
    }
    assert_in_range(extra[0], 0, 9); /* to start, and for the output */
    assert_in_range(extra[1], 0, 5);
}

static tactus_reply stop_on_last_rank(tactus_integrator *integrator, const tactus_step *step,
                                      void *data) {
    (void)step, (void)data;
    return rank == 1 && tactus_integrator_statistics(integrator)->steps == 3 ? TACTUS_STOP
                                                                             : TACTUS_CONTINUE;
}

static void run_observed(tactus_integrator *integrator, Result *result) {
    const tactus_observer observer = {.size = sizeof observer, .accepted_step = stop_on_last_rank};
    tactus_integrator_observe(integrator, &observer, NULL, NULL);
    result->status = tactus_integrator_run(integrator, &result->message);
}

static void run_observed_on_one_rank(tactus_integrator *integrator, Result *result) {
    (rank == 0 ? run_observed : run_to_end)(integrator, result);
}

TEST(an_observer_on_one_rank_stops_all) {
    job = (struct Job){.method = "bdf", .drive = run_observed};
    const Result *result = run_ranks(ROD_ODE, 0, TACTUS_CONTINUE);
    assert_int_equal(result->outcome, TACTUS_STOPPED_BY_OBSERVER);
    assert_int_equal(result->statistics.steps, 3);

    job.drive = run_observed_on_one_rank;
    result = run_ranks(ROD_ODE, 0, TACTUS_CONTINUE);
    assert_non_null(strstr(result->message.message, "different observers"));
}

static void resume_in_three_ways(tactus_integrator *integrator, Result *result) {
    tactus_error error;
    const char *const paths[RANKS][2] = {{"rank0.early", "rank0.late"},
                                         {"rank1.early", "rank1.late"}},
                      *early = paths[rank][0], *late = paths[rank][1];
    assert_ok(tactus_integrator_step(integrator, &error));
    assert_ok(tactus_integrator_save(integrator, early, NULL, 0, &error));
    assert_ok(tactus_integrator_step(integrator, &error));
    assert_ok(tactus_integrator_save(integrator, late, NULL, 0, &error));
    assert_int_equal(tactus_integrator_save(integrator, rank ? "no/folder" : late, NULL, 0, NULL),
                     TACTUS_IO_ERROR);
    assert_int_not_equal(
        tactus_integrator_resume(integrator, rank ? "no file" : late, NULL, NULL, NULL), TACTUS_OK);
    assert_fails(tactus_integrator_resume(integrator, rank ? early : late, NULL, NULL, &error),
                 TACTUS_BAD_INPUT, "different times");
    assert_ok(tactus_integrator_resume(integrator, early, NULL, NULL, &error));
    run_to_end(integrator, result);
    remove(early);
    remove(late);
}

TEST(ranks_resume_together_or_not_at_all) {
    job = (struct Job){.method = "bdf", .drive = run_to_end};
    const Result unbroken = *run_ranks(ROD_DAE, 0, TACTUS_CONTINUE);
    job.drive = resume_in_three_ways;
    const Result *result = run_ranks(ROD_DAE, 0, TACTUS_CONTINUE);
    assert_int_equal(result->status, TACTUS_OK);
    assert_close(result->error, unbroken.error, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failure_on_one_rank_is_met_alike_by_every_stepper),
        cmocka_unit_test(so_it_is_with_a_mass_matrix_and_on_a_dae),
        cmocka_unit_test(a_step_that_one_rank_refuses_is_taken_again),
        cmocka_unit_test(a_rank_may_hold_no_states),
        cmocka_unit_test(an_explicit_step_needs_one_reduction),
        cmocka_unit_test(an_observer_on_one_rank_stops_all),
        cmocka_unit_test(ranks_resume_together_or_not_at_all)};
    sundials = context_for_tests();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    SUNContext_Free(&sundials);
    return failures;
}
