/* A register machine that evaluates a model's formulas. Its registers are context->work:
 *
 *     inputs (t, alpha, beta, x, x', p, switches) | constants | invariants | temporaries
 *
 * `prepare` fills the parameters, the switches, the constants and the invariants. Generated code
 * keeps this layout, so that native and interpreted routines can be mixed. */
#ifndef MODELS_MACHINE_MACHINE_H
#define MODELS_MACHINE_MACHINE_H

#include "models/form/formulas.h"

/* Instructions in a row that do the same, and do not depend on each other. */
typedef struct Batch {
    Operation operation;
    int count;
} Batch;

typedef struct Operands {
    int registers[3];
} Operands;

/* Instruction i writes register `first + i`. */
typedef struct Program {
    int first, count;
    const Operands *operands;
    int batch_count;
    const Batch *batches;
    int output_count;
    const int *outputs; /* their registers; NULL for a routine that the model lacks */
} Program;

/* What an event assigns. */
typedef struct Action {
    Program program;
    const int *targets; /* for each output, the input register of the state or parameter */
} Action;

typedef struct Machine {
    /* The first register of each kind of input; the entry past OP_SWITCH is the first constant. */
    int inputs[OP_SWITCH + 2];
    int constant_count, register_count;
    const double *constants;
    Program prepare, routines[ROUTINE_COUNT];
    int action_count;
    const Action *actions;
} Machine;

enum { FIRST_CONSTANT = OP_SWITCH + 1 };

static inline int machine_input_count(const Machine *machine, Operation kind) {
    return machine->inputs[kind + 1] - machine->inputs[kind];
}

/* Schedules the formulas. The arena owns the programs. */
tactus_status machine_build(const Draft *draft, const Formulas *formulas, Arena *arena,
                            Machine *machine, tactus_error *error);

/* The callbacks that interpret it; their data is the machine. */
tactus_model_functions machine_functions(const Machine *machine);

#endif
