/* The instructions are written depth first, which keeps few values alive. Square roots and
 * divisions of one batch are done four at a time, since the processor has one slow unit for them.
 * A long program is cut into parts, because compilers take more than linear time on a function. */
#include "models/native/routine.h"

#include <string.h>

enum { LANES = 4, PART_LENGTH = 1000 };

const char routine_prelude[] =
    "#define ARGUMENTS double t, double alpha, double beta, const double *restrict x, \\\n"
    "    const double *restrict xdot, double *restrict w, double *restrict out\n"
    "typedef double lanes __attribute__((vector_size(32)));\n"
    "#ifdef __AVX__\n"
    "#define ROOTS(a) __builtin_ia32_sqrtpd256(a)\n"
    "#else\n"
    "#define ROOTS(a) (lanes){sqrt(a[0]), sqrt(a[1]), sqrt(a[2]), sqrt(a[3])}\n"
    "#endif\n";

typedef struct Instruction {
    Operation operation;
    int leader, width; /* its group, which is written as one: the first member and their number */
    int part;          /* -1 until it is placed */
    bool kept;         /* in the workspace, for a later part */
    int first_output;  /* + 1; the others follow through `next_output` */
} Instruction;

typedef struct Writer {
    Text *text;
    Arena scratch;
    const Machine *machine;
    const Program *program;
    Instruction *instructions;
    int *next_output;
    Integers order; /* the leaders */
    int part;
} Writer;

void write_constant(Text *text, double value) {
    if (!isfinite(value)) {
        text_append(text, "%s", isnan(value) ? "NAN" : value > 0 ? "INFINITY" : "(-INFINITY)");
        return;
    }
    const char *digits = NUMBER(value);
    text_append(text, signbit(value) ? "(%s%s)" : "%s%s", digits,
                strpbrk(digits, ".e") ? "" : ".0");
}

static void form_groups(Writer *writer) {
    for (int b = 0, first = 0; b < writer->program->batch_count; b++) {
        const Batch batch = writer->program->batches[b];
        const bool slow = batch.operation == OP_SQRT || batch.operation == OP_DIVIDE;
        const int most = slow ? LANES : batch.operation == OP_SINE_AND_COSINE ? 2 : 1;
        for (int i = 0; i < batch.count; i++) {
            const int leader = i - i % most, left = batch.count - leader;
            writer->instructions[first + i] = (Instruction){batch.operation, first + leader,
                                                            left < most ? left : most, .part = -1};
        }
        first += batch.count;
    }
}

/* Places the group of instruction `root` after all that it needs. */
static void place(Writer *writer, Integers *stack, int root) {
    const Program *program = writer->program;
    Instruction *all = writer->instructions;
    APPEND(&writer->scratch, *stack, root);
    while (stack->count > 0) {
        const int entry = stack->items[--stack->count],
                  leader = all[entry < 0 ? ~entry : entry].leader;
        if (all[leader].part >= 0)
            continue;
        if (entry >= 0)
            APPEND(&writer->scratch, *stack, ~entry);
        for (int i = leader; i < leader + all[leader].width; i++) {
            if (entry < 0)
                all[i].part = writer->order.count / PART_LENGTH;
            for (int k = 2; k >= 0; k--) {
                const int operand = program->operands[i].registers[k] - program->first;
                if (operand >= 0 && entry >= 0)
                    APPEND(&writer->scratch, *stack, operand);
                else if (operand >= 0 && all[operand].part != all[i].part)
                    all[operand].kept = true;
            }
        }
        if (entry < 0)
            APPEND(&writer->scratch, writer->order, leader);
    }
}

/* False if memory has run out. */
static bool plan(Writer *writer) {
    const Program *program = writer->program;
    Integers stack = {0};
    form_groups(writer);
    for (int k = 0; k < program->output_count; k++) {
        const int i = program->outputs[k] - program->first;
        if (i < 0)
            continue;
        writer->next_output[k] = writer->instructions[i].first_output;
        writer->instructions[i].first_output = k + 1;
        place(writer, &stack, i);
    }
    for (int i = 0; i < program->count && program->output_count == 0; i++) {
        writer->instructions[i].kept = true;
        place(writer, &stack, i);
    }
    return !writer->scratch.failed;
}

static void write_register(Writer *writer, int r) {
    const int *inputs = writer->machine->inputs, i = r - writer->program->first;
    const int constant = r - inputs[FIRST_CONSTANT];
    Text *text = writer->text;
    if (r < inputs[OP_STATE])
        text_append(text, "%s", (const char *[]){"t", "alpha", "beta"}[r]);
    else if (r < inputs[OP_RATE])
        text_append(text, "x[%d]", r - inputs[OP_STATE]);
    else if (r < inputs[OP_PARAMETER])
        text_append(text, "xdot[%d]", r - inputs[OP_RATE]);
    else if (constant >= 0 && constant < writer->machine->constant_count)
        write_constant(text, writer->machine->constants[constant]);
    else if (i >= 0 && writer->instructions[i].part == writer->part)
        text_append(text, "v%d", i);
    else
        text_append(text, "w[%d]", r);
}

static void write_formula(Writer *writer, int i) {
    const Instruction instruction = writer->instructions[i];
    const Operation half = i == instruction.leader ? OP_SIN : OP_COS;
    const Operation operation =
        instruction.operation == OP_SINE_AND_COSINE ? half : instruction.operation;
    for (const char *at = operations[operation].formula; *at; at++)
        if (*at >= 'A' && *at <= 'C')
            write_register(writer, writer->program->operands[i].registers[*at - 'A']);
        else
            text_append_bytes(writer->text, at, 1);
}

/* Spare lanes repeat the first. */
static void write_lanes(Writer *writer, int leader, int operand) {
    for (int lane = 0; lane < LANES; lane++) {
        const int i = leader + (lane < writer->instructions[leader].width ? lane : 0);
        text_append(writer->text, lane == 0 ? "(lanes){" : ", ");
        write_register(writer, writer->program->operands[i].registers[operand]);
    }
    text_append(writer->text, "}");
}

static void write_vector(Writer *writer, int leader) {
    text_append(writer->text, "    const lanes a%d = ", leader);
    write_lanes(writer, leader, 0);
    if (writer->instructions[leader].operation == OP_SQRT) {
        text_append(writer->text, ", g%d = ROOTS(a%d);\n", leader, leader);
        return;
    }
    text_append(writer->text, ", g%d = a%d / ", leader, leader);
    write_lanes(writer, leader, 1);
    text_append(writer->text, ";\n");
}

static void write_group(Writer *writer, int leader) {
    Text *text = writer->text;
    const Instruction *all = writer->instructions;
    const bool vector = all[leader].width > 1 && all[leader].operation != OP_SINE_AND_COSINE;
    if (vector)
        write_vector(writer, leader);
    for (int i = leader; i < leader + all[leader].width; i++) {
        text_append(text, "    const double v%d = ", i);
        if (vector)
            text_append(text, "g%d[%d]", leader, i - leader);
        else
            write_formula(writer, i);
        text_append(text, ";\n");
        if (all[i].kept)
            text_append(text, "    w[%d] = v%d;\n", writer->program->first + i, i);
        for (int k = all[i].first_output; k > 0; k = writer->next_output[k - 1])
            text_append(text, "    out[%d] = v%d;\n", k - 1, i);
    }
}

static bool holds_zero(const Machine *machine, int place) {
    const int index = place - machine->inputs[FIRST_CONSTANT];
    return index >= 0 && index < machine->constant_count && machine->constants[index] == 0;
}

/* The outputs that no instruction computes. Many are copied by a table, which compiles faster. */
static void write_copies(Writer *writer) {
    const Program *program = writer->program;
    const bool by_table = program->output_count > PART_LENGTH;
    const int first_stored = writer->machine->inputs[OP_PARAMETER];
    for (int k = 0; k < program->output_count; k++)
        if (program->outputs[k] < (by_table ? first_stored : program->first)) {
            text_append(writer->text, "    out[%d] = ", k);
            write_register(writer, program->outputs[k]);
            text_append(writer->text, ";\n");
        }
    if (!by_table)
        return;
    /* Zeros at the end, as an objective has for the parameters, are written in one sweep. */
    int end = program->output_count;
    while (end > 0 && holds_zero(writer->machine, program->outputs[end - 1]))
        end--;
    if (end < program->output_count)
        text_append(writer->text, "    __builtin_memset(out + %d, 0, %d * sizeof *out);\n", end,
                    program->output_count - end);
    text_append(writer->text, "    static const int copies[][2] = {\n");
    for (int k = 0; k < end; k++)
        if (program->outputs[k] >= first_stored && program->outputs[k] < program->first)
            text_append(writer->text, "        {%d, %d},\n", k, program->outputs[k]);
    text_append(writer->text, "        {-1, 0}};\n"
                              "    for (int k = 0; copies[k][0] >= 0; k++)\n"
                              "        out[copies[k][0]] = w[copies[k][1]];\n");
}

static void write_part(Writer *writer, int part) {
    writer->part = part;
    for (int k = part * PART_LENGTH; k < writer->order.count && k < (part + 1) * PART_LENGTH; k++)
        write_group(writer, writer->order.items[k]);
}

/* The last part is the body of the function itself. */
static void write_function(Writer *writer, const char *name) {
    Text *text = writer->text;
    const int last = (writer->order.count - 1) / PART_LENGTH;
    for (int part = 0; part < last; part++) {
        text_append(text, "\n__attribute__((noinline)) static void %s_%d(ARGUMENTS) {\n", name,
                    part);
        write_part(writer, part);
        text_append(text, "}\n");
    }
    text_append(text, "\nstatic inline void %s(ARGUMENTS) {\n", name);
    for (int part = 0; part < last; part++)
        text_append(text, "    %s_%d(t, alpha, beta, x, xdot, w, out);\n", name, part);
    write_part(writer, last);
    write_copies(writer);
    text_append(text, "}\n");
}

void routine_write(Text *text, const Machine *machine, const Program *program, const char *name) {
    Writer writer = {.text = text, .machine = machine, .program = program};
    writer.instructions = NEW_ARRAY(&writer.scratch, Instruction, program->count);
    writer.next_output = NEW_ARRAY(&writer.scratch, int, program->output_count);
    if (writer.instructions && writer.next_output && plan(&writer))
        write_function(&writer, name);
    text->failed |= writer.scratch.failed;
    arena_release(&writer.scratch);
}
