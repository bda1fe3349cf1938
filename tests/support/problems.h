/* The standard problems and their reference solutions, for tests and benchmarks. */
#ifndef TESTS_SUPPORT_PROBLEMS_H
#define TESTS_SUPPORT_PROBLEMS_H

typedef enum ProblemKind { PROBLEM_STIFF, PROBLEM_DAE, PROBLEM_NONSTIFF } ProblemKind;

typedef struct Problem {
    const char *name;
    const char *run_file; /* below the source folder */
    ProblemKind kind;
    double atol_factor;      /* run it with atol = rtol * atol_factor */
    const double *reference; /* at the final time */
    const int *states;       /* to which those values belong; NULL if they are the whole state */
    int count;               /* of those values */
    int digits;              /* they are good to 10^-digits in problem_error */
    const char *source;
} Problem;

/* The large problems, and only they, have `states`. */
extern const Problem standard_problems[];
extern const int standard_problem_count;

/* A standard problem, or NULL. */
const Problem *problem_named(const char *name);

/* max_i |x_i - reference_i| / (atol_factor + |reference_i|) for the whole final state x. A NaN
 * gives infinity. */
double problem_error(const Problem *problem, const double *x);

#endif
