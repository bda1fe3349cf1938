#include <string.h>

#include "models/machine/machine.h"

#define A r[in[i].registers[0]]
#define B r[in[i].registers[1]]
#define C r[in[i].registers[2]]
#define EACH(formula)                                                                              \
    for (int i = 0; i < batch.count; i++)                                                          \
    out[i] = (formula)
#define ARITHMETIC_CASE(operation, count, formula)                                                 \
    case operation:                                                                                \
        EACH(formula);                                                                             \
        break;

static void execute(const Program *program, double *r) {
    const Operands *in = program->operands;
    double *out = r + program->first;
    for (int b = 0; b < program->batch_count; b++) {
        const Batch batch = program->batches[b];
        const OperationInfo *info = &operations[batch.operation];
        switch (batch.operation) {
            ARITHMETIC(ARITHMETIC_CASE)
        case OP_SINE_AND_COSINE:
            for (int i = 0; i < batch.count; i += 2) {
                const double angle = A;
                out[i] = sin(angle); /* compilers make one call of the two */
                out[i + 1] = cos(angle);
            }
            break;
        default:
            EACH(info->unary ? info->unary(A) : info->binary(A, B));
        }
        in += batch.count;
        out += batch.count;
    }
}

static void load(const Machine *machine, Operation kind, const double *values, double *r) {
    const int count = machine_input_count(machine, kind);
    if (values && count > 0)
        memcpy(r + machine->inputs[kind], values, count * sizeof *values);
}

static tactus_reply run(Routine routine, double t, const double *x, const double *xdot, double *out,
                        const tactus_context *context) {
    const Machine *machine = context->data;
    const Program *program = &machine->routines[routine];
    double *r = context->work;
    r[machine->inputs[OP_TIME]] = t;
    load(machine, OP_STATE, x, r);
    load(machine, OP_RATE, xdot, r);
    execute(program, r);
    for (int k = 0; k < program->output_count; k++)
        out[k] = r[program->outputs[k]];
    return TACTUS_CONTINUE;
}

static tactus_reply prepare(const tactus_context *context) {
    const Machine *machine = context->data;
    double *r = context->work;
    load(machine, OP_PARAMETER, context->p, r);
    for (int k = 0; k < machine_input_count(machine, OP_SWITCH); k++)
        r[machine->inputs[OP_SWITCH] + k] = context->switches[k];
    memcpy(r + machine->inputs[FIRST_CONSTANT], machine->constants,
           machine->constant_count * sizeof *r);
    execute(&machine->prepare, r);
    return TACTUS_CONTINUE;
}

/* Another event may follow at once, so new parameters take effect here. */
static tactus_reply event_action(int event, double t, double *x, double *p,
                                 const tactus_context *context) {
    const Machine *machine = context->data;
    const Action *action = &machine->actions[event];
    double *r = context->work;
    r[machine->inputs[OP_TIME]] = t;
    load(machine, OP_STATE, x, r);
    execute(&action->program, r);
    for (int k = 0; k < action->program.output_count; k++) {
        const int target = action->targets[k], parameter = target - machine->inputs[OP_PARAMETER];
        double *place = parameter >= 0 ? &p[parameter] : &x[target - machine->inputs[OP_STATE]];
        *place = r[action->program.outputs[k]];
    }
    return prepare(&(tactus_context){context->data, p, context->switches, r});
}

#define OF_STATE(routine, name)                                                                    \
    static tactus_reply name(double t, const double *x, double *out,                               \
                             const tactus_context *context) {                                      \
        return run(routine, t, x, NULL, out, context);                                             \
    }
#define OF_RATE(routine, name)                                                                     \
    static tactus_reply name(double t, const double *x, const double *xdot, double *out,           \
                             const tactus_context *context) {                                      \
        return run(routine, t, x, xdot, out, context);                                             \
    }
#define OF_PARAMETERS(routine, name)                                                               \
    static tactus_reply name(double *out, const tactus_context *context) {                         \
        return run(routine, 0, NULL, NULL, out, context);                                          \
    }
#define OF_POINT(routine, name)                                                                    \
    static tactus_reply name(const tactus_point *at, double *out, const tactus_context *context) { \
        load(context->data, OP_WEIGHT, (double[]){at->alpha, at->beta}, context->work);            \
        return run(routine, at->t, at->x, at->xdot, out, context);                                 \
    }
#define DEFINE(routine, member, signature) signature(routine, member)
ROUTINES(DEFINE)

tactus_model_functions machine_functions(const Machine *machine) {
#define OFFER(routine, member, signature)                                                          \
    .member = machine->routines[routine].outputs ? (member) : NULL,
    return (tactus_model_functions){.size = sizeof(tactus_model_functions),
                                    .prepare = prepare,
                                    .event_action = machine->actions ? event_action : NULL,
                                    ROUTINES(OFFER)};
}
