#include "models/native/source.h"

#include <stdio.h>

#include "models/native/routine.h"

typedef struct Signature {
    const char *member, *parameters, *arguments;
} Signature;

#define OF_STATE "double t, const double *x", "t, 0, 0, x, 0"
#define OF_RATE "double t, const double *x, const double *xdot", "t, 0, 0, x, xdot"
#define OF_PARAMETERS "", "0, 0, 0, 0, 0"
#define OF_POINT "const tactus_point *at", "at->t, at->alpha, at->beta, at->x, at->xdot"
#define SIGNATURE(routine, member, signature) [routine] = {#member, signature},
static const Signature signatures[] = {ROUTINES(SIGNATURE)};

static const char math_header[] = "#ifndef _DEFAULT_SOURCE\n#define _DEFAULT_SOURCE\n#endif\n"
                                  "#include <math.h>\n";

/* These repeat <tactus/model.h>, which need not be installed where a model is compiled. */
static const char public_types[] =
    "typedef enum tactus_reply { TACTUS_CONTINUE } tactus_reply;\n"
    "typedef struct tactus_context {\n"
    "    void *data;\n    const double *p;\n    const _Bool *switches;\n    double *work;\n"
    "} tactus_context;\n"
    "typedef struct tactus_point {\n"
    "    double t;\n    const double *x, *xdot;\n    double alpha, beta;\n"
    "} tactus_point;\n";

static void write_callback(Text *text, const Machine *machine, Routine routine,
                           const char *linkage) {
    const Signature signature = signatures[routine];
    routine_write(text, machine, &machine->routines[routine], signature.member);
    text_append(text,
                "\n%stactus_reply " CALLBACK_PREFIX
                "%s(%s%sdouble *out, const tactus_context *context) {\n"
                "    %s(%s, context->work, out);\n"
                "    return TACTUS_CONTINUE;\n}\n",
                linkage, signature.member, signature.parameters, *signature.parameters ? ", " : "",
                signature.member, signature.arguments);
}

void source_write_callbacks(Text *text, const Machine *machine, const bool chosen[ROUTINE_COUNT]) {
    text_append(text, "%s%s%s", math_header, public_types, routine_prelude);
    for (int routine = 0; routine < ROUTINE_COUNT; routine++)
        if (chosen[routine])
            write_callback(text, machine, routine, "");
}

/* '?' is escaped too, since it could begin a trigraph. */
static void write_string(Text *text, const char *string) {
    text_append(text, "\"");
    for (const unsigned char *at = (const unsigned char *)string; *at; at++) {
        const bool plain = *at >= ' ' && *at <= '~' && *at != '"' && *at != '\\' && *at != '?';
        text_append(text, plain ? "%c" : "\\%03o", *at);
    }
    text_append(text, "\"");
}

/* Of the three lists, one is given. An empty array gets one entry, since C wants that. */
typedef struct Items {
    const char *const *strings;
    const double *reals;
    const int *integers;
} Items;

static void write_array(Text *text, const char *name, int count, Items items) {
    const char *type = items.strings ? "char *const" : items.reals ? "double" : "int";
    text_append(text, "static const %s %s[] = {%s", type, name, count == 0 ? "0" : "");
    for (int i = 0; i < count; i++) {
        text_append(text, "%s%s", i > 0 ? "," : "", i % (items.integers ? 12 : 4) ? " " : "\n    ");
        if (items.strings)
            write_string(text, items.strings[i]);
        else if (items.reals)
            write_constant(text, items.reals[i]);
        else if (items.integers)
            text_append(text, "%d", items.integers[i]);
    }
    text_append(text, "};\n");
}

static void write_prepare(Text *text, const Machine *machine) {
    routine_write(text, machine, &machine->prepare, "invariants");
    text_append(text, "\n");
    write_array(text, "constants", machine->constant_count, (Items){.reals = machine->constants});
    text_append(text, "\nstatic tactus_reply " CALLBACK_PREFIX
                      "prepare(const tactus_context *context) {\n"
                      "    double *w = context->work;\n");
    const char *const sources[] = {"context->p", "context->switches", "constants"};
    for (int kind = OP_PARAMETER; kind <= FIRST_CONSTANT; kind++) {
        const int count =
            kind == FIRST_CONSTANT ? machine->constant_count : machine_input_count(machine, kind);
        if (count > 0)
            text_append(text, "    for (int k = 0; k < %d; k++)\n        w[%d + k] = %s[k];\n",
                        count, machine->inputs[kind], sources[kind - OP_PARAMETER]);
    }
    text_append(text, "    invariants(0, 0, 0, 0, 0, w, 0);\n    return TACTUS_CONTINUE;\n}\n");
}

static void write_actions(Text *text, const Machine *machine) {
    for (int event = 0; event < machine->action_count; event++) {
        char name[32];
        snprintf(name, sizeof name, "action%d", event);
        routine_write(text, machine, &machine->actions[event].program, name);
    }
    text_append(text, "\nstatic tactus_reply " CALLBACK_PREFIX "event_action(int event, double t, "
                      "double *x, double *p, const tactus_context *context) {\n");
    for (int event = 0; event < machine->action_count; event++) {
        const Action *action = &machine->actions[event];
        text_append(text,
                    "    if (event == %d) {\n        double values[%d];\n"
                    "        action%d(t, 0, 0, x, 0, context->work, values);\n",
                    event, action->program.output_count + 1, event);
        for (int k = 0; k < action->program.output_count; k++) {
            const bool state = action->targets[k] < machine->inputs[OP_PARAMETER];
            text_append(text, "        %c[%d] = values[%d];\n", state ? 'x' : 'p',
                        action->targets[k] - machine->inputs[state ? OP_STATE : OP_PARAMETER], k);
        }
        text_append(text, "    }\n");
    }
    text_append(text, "    return " CALLBACK_PREFIX "prepare(&(tactus_context){0, p, "
                      "context->switches, context->work});\n}\n");
}

static const char *const matrix_names[] = {"TACTUS_JACOBIAN", "TACTUS_MASS",
                                           "TACTUS_PARAMETER_JACOBIAN"};

static void write_data(Text *text, const tactus_model *model) {
    text_append(text, "\n");
    write_array(text, "state_names", model->size, (Items){.strings = model->names});
    write_array(text, "states", model->size, (Items){.reals = model->x});
    write_array(text, "parameter_names", model->parameter_count,
                (Items){.strings = model->parameter_names});
    write_array(text, "parameters", model->parameter_count, (Items){.reals = model->parameters});
    write_array(text, "switch_names", model->switch_count, (Items){.strings = model->switch_names});
    write_array(text, "nonnegative", model->nonnegative_count,
                (Items){.integers = model->nonnegative});
    if (model->xdot)
        write_array(text, "derivatives", model->size, (Items){.reals = model->xdot});
    for (int matrix = 0; matrix < COUNT_OF(matrix_names); matrix++) {
        const Pattern pattern = model->patterns[matrix];
        const int columns =
            matrix == TACTUS_PARAMETER_JACOBIAN ? model->parameter_count : model->size;
        if (!pattern.starts)
            continue;
        char name[32];
        snprintf(name, sizeof name, "starts%d", matrix);
        write_array(text, name, columns + 1, (Items){.integers = pattern.starts});
        snprintf(name, sizeof name, "rows%d", matrix);
        write_array(text, name, pattern.starts[columns], (Items){.integers = pattern.rows});
    }
}

static void write_functions(Text *text, const Machine *machine) {
    text_append(text, "\nstatic const tactus_model_functions functions = {\n"
                      "    .size = sizeof functions,\n");
    for (int routine = 0; routine < ROUTINE_COUNT; routine++)
        if (machine->routines[routine].outputs)
            text_append(text, "    .%s = " CALLBACK_PREFIX "%s,\n", signatures[routine].member,
                        signatures[routine].member);
    if (machine->actions)
        text_append(text, "    .event_action = " CALLBACK_PREFIX "event_action,\n");
    text_append(text, "    .prepare = " CALLBACK_PREFIX "prepare};\n");
}

#define CALL(function, arguments)                                                                  \
    "    status = status ? status : tactus_model_" function "(*model, " arguments ", error);\n"

static void write_create(Text *text, const tactus_model *model) {
    text_append(text,
                "\nstatic tactus_status create(tactus_model **model, tactus_error *error) {\n"
                "    tactus_status status = tactus_model_create(&functions, 0, %d, states, model, "
                "error);\n",
                model->size);
    text_append(text, CALL("set_names", "state_names"));
    text_append(text, CALL("set_parameters", "%d, parameter_names, parameters"),
                model->parameter_count);
    text_append(text, CALL("set_switches", "%d, switch_names"), model->switch_count);
    text_append(text, CALL("set_nonnegative", "%d, nonnegative"), model->nonnegative_count);
    text_append(text, CALL("set_flags", "%u"), model->flags);
    text_append(text, CALL("set_workspace", "%zu"), model->workspace);
    if (model->xdot)
        text_append(text, CALL("set_derivatives", "derivatives"));
    for (int matrix = 0; matrix < COUNT_OF(matrix_names); matrix++)
        if (model->patterns[matrix].starts)
            text_append(text, CALL("set_pattern", "%s, starts%d, rows%d"), matrix_names[matrix],
                        matrix, matrix);
    for (int k = 0; k < model->event_count; k++) {
        const Event event = model->events[k];
        text_append(text, "    status = status ? status : tactus_model_add_event(*model, ");
        write_string(text, event.name);
        text_append(text, ", %d, %d, error);\n", event.direction, event.terminates);
    }
    text_append(text, "    return status;\n}\n\nTACTUS_PLUGIN(create);\n");
}

void source_write_plugin(Text *text, const tactus_model *model) {
    const Machine *machine = model->data;
    text_append(text,
                "/* A model written by Tactus %s. Build it with\n"
                " *     cc -O3 -march=native -fno-math-errno -shared -fPIC \\\n"
                " *         $(pkg-config --cflags tactus) model.c -o model.so -lm\n */\n"
                "%s\n#include <tactus/plugin.h>\n\n%s",
                tactus_version(), math_header, routine_prelude);
    for (int routine = 0; routine < ROUTINE_COUNT; routine++)
        if (machine->routines[routine].outputs)
            write_callback(text, machine, routine, "static ");
    write_prepare(text, machine);
    if (machine->actions)
        write_actions(text, machine);
    write_data(text, model);
    write_functions(text, machine);
    write_create(text, model);
}
