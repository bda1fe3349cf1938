#include "models/problems/problem.h"

#include "models/equations/parser.h"

static const Problem problems[] = {
    {"SinCos", .text = &sin_cos},
    {"Log-Time", .text = &log_time},
    {"Dahlquist", .text = &dahlquist},
    {"brusselator-1d", .grid = &brusselator_1d},
    {"brusselator-2d", .grid = &brusselator_2d},
    {"advection-1d", .grid = &advection_1d},
};

const Problem *problem_at(int index) {
    return index >= 0 && index < COUNT_OF(problems) ? &problems[index] : NULL;
}

const char *problem_name(int index) {
    return problem_at(index) ? problems[index].name : NULL;
}

tactus_status problem_draft(const TextProblem *problem, Draft *draft, tactus_error *error) {
    for (const NamedValue *state = problem->states; state->name; state++)
        TRY(draft_add_state(draft, state->name, state->value, error));
    for (const NamedValue *parameter = problem->parameters; parameter->name; parameter++)
        TRY(draft_add_parameter(draft, parameter->name, parameter->value, error));
    for (const char *const *equation = problem->equations; *equation; equation++)
        TRY(parse_equation(draft, *equation, error));
    draft->exact_solution = problem->exact_solution;
    return TACTUS_OK;
}
