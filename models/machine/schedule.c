/* Orders a program by depth, and within a depth by operation. The evaluator then dispatches once
 * for a batch of independent instructions, which the processor overlaps. */
#include <stdlib.h>

#include "models/machine/machine.h"

enum { SINE_TAKEN = 1, COSINE_TAKEN = 2 };

typedef struct Slot {
    int home; /* the node's register + 1, or 0 */
    int depth, uses;
    bool seen, absorbed;
    uint8_t trigonometry; /* what the program takes of this node */
} Slot;

typedef struct Step {
    int depth;
    Operation operation;
    int rank; /* the order within a batch */
    Expression node, operands[3];
} Step;

typedef struct Scheduler {
    const Graph *graph;
    Machine *machine;
    Arena *arena, scratch;
    Slot *slots;
    Expressions stack, order;
    ARRAY(Step) steps;
    ARRAY(Batch) batches;
} Scheduler;

/* Lists the nodes below the roots that have no register yet, each after its operands. */
static void collect(Scheduler *s, int count, const Expression *roots) {
    s->order.count = 0;
    for (int i = count - 1; i >= 0; i--)
        APPEND(&s->scratch, s->stack, roots[i]);
    while (s->stack.count > 0) {
        const Expression e = s->stack.items[--s->stack.count];
        if (e < 0) {
            APPEND(&s->scratch, s->order, ~e);
            continue;
        }
        Slot *slot = &s->slots[e];
        slot->uses += !slot->home;
        if (slot->home || slot->seen)
            continue;
        slot->seen = true;
        const Node node = graph_node(s->graph, e);
        APPEND(&s->scratch, s->stack, ~e);
        for (int k = node_arity(node) - 1; k >= 0; k--)
            APPEND(&s->scratch, s->stack, node.operands[k]);
        if (node.operation == OP_SIN || node.operation == OP_COS)
            s->slots[node.operands[0]].trigonometry |=
                node.operation == OP_SIN ? SINE_TAKEN : COSINE_TAKEN;
    }
}

/* A sum takes over a product that nothing else uses. */
static void fuse(Scheduler *s, Step *step) {
    for (int k = 1; k >= 0; k--) {
        const Expression product = step->operands[k], other = step->operands[1 - k];
        const Node node = graph_node(s->graph, product);
        if (node.operation != OP_MULTIPLY || s->slots[product].home || s->slots[product].uses != 1)
            continue;
        s->slots[product].absorbed = true;
        step->operation = step->operation == OP_ADD ? OP_MULTIPLY_ADD
                          : k == 0                  ? OP_MULTIPLY_SUBTRACT
                                                    : OP_SUBTRACT_PRODUCT;
        step->operands[0] = node.operands[0];
        step->operands[1] = node.operands[1];
        step->operands[2] = other;
        return;
    }
}

static Step plan_step(Scheduler *s, int position) {
    const Expression e = s->order.items[position];
    const Node node = graph_node(s->graph, e);
    Step step = {
        0, node.operation, position, e, {node.operands[0], node.operands[1], node.operands[2]}};
    if (node.operation == OP_ADD || node.operation == OP_SUBTRACT)
        fuse(s, &step);
    if ((node.operation == OP_SIN || node.operation == OP_COS) &&
        s->slots[node.operands[0]].trigonometry == (SINE_TAKEN | COSINE_TAKEN)) {
        step.operation = OP_SINE_AND_COSINE;
        step.rank = 2 * node.operands[0] + (node.operation == OP_COS);
    }
    for (int k = 0; k < 3; k++)
        if (s->slots[step.operands[k]].depth >= step.depth)
            step.depth = s->slots[step.operands[k]].depth + 1;
    s->slots[e].depth = step.depth;
    return step;
}

static int compare_steps(const void *first, const void *second) {
    const Step *a = first, *b = second;
    return a->depth != b->depth           ? a->depth - b->depth
           : a->operation != b->operation ? (int)a->operation - (int)b->operation
                                          : a->rank - b->rank;
}

static void plan_steps(Scheduler *s) {
    s->steps.count = 0;
    for (int i = 0; i < s->order.count; i++) {
        const Step step = plan_step(s, i);
        APPEND(&s->scratch, s->steps, step);
    }
    int kept = 0;
    for (int i = 0; i < s->steps.count; i++)
        if (!s->slots[s->steps.items[i].node].absorbed)
            s->steps.items[kept++] = s->steps.items[i];
    s->steps.count = kept;
    if (kept > 0)
        qsort(s->steps.items, kept, sizeof(Step), compare_steps);
}

static void encode(Scheduler *s, Program *program, const Expression *roots) {
    Operands *operands = NEW_ARRAY(s->arena, Operands, program->count);
    int *outputs = NEW_ARRAY(s->arena, int, program->output_count);
    if (!operands || !outputs)
        return;
    s->batches.count = 0;
    for (int i = 0; i < program->count; i++) {
        const Step *step = &s->steps.items[i];
        if (i == 0 || step->depth != step[-1].depth || step->operation != step[-1].operation)
            if (!APPEND(&s->scratch, s->batches, (Batch){step->operation, 0}))
                return;
        s->batches.items[s->batches.count - 1].count++;
        s->slots[step->node].home = program->first + i + 1;
        for (int k = 0; k < 3; k++)
            operands[i].registers[k] = s->slots[step->operands[k]].home - 1;
    }
    for (int k = 0; k < program->output_count; k++)
        outputs[k] = s->slots[roots[k]].home - 1;
    program->operands = operands;
    program->outputs = outputs;
    program->batch_count = s->batches.count;
    program->batches = arena_copy(s->arena, s->batches.items, s->batches.count, sizeof(Batch));
}

/* The results of a `lasting` program keep their registers, for later programs to read. */
static Program schedule(Scheduler *s, int count, const Expression *roots, int first, bool lasting) {
    collect(s, count, roots);
    plan_steps(s);
    Program program = {.first = first, .count = s->steps.count, .output_count = count};
    encode(s, &program, roots);
    for (int i = 0; i < s->order.count; i++) {
        const Expression e = s->order.items[i];
        s->slots[e] = (Slot){.home = lasting ? s->slots[e].home : 0};
        s->slots[graph_node(s->graph, e).operands[0]].trigonometry = 0;
    }
    if (first + program.count > s->machine->register_count)
        s->machine->register_count = first + program.count;
    return program;
}

/* Gives registers to the inputs, the constants and the invariants that the roots need. */
static void schedule_invariants(Scheduler *s, Expressions roots) {
    Machine *machine = s->machine;
    bool *reached = graph_reach(s->graph, &s->scratch, roots.count, roots.items);
    if (!reached)
        return;
    reached[ZERO] = true; /* the operand past an arity */
    ARRAY(double) constants = {0};
    Expressions invariants = {0};
    for (Expression e = 0; e < s->graph->nodes.count; e++) {
        const Node node = graph_node(s->graph, e);
        if (node.operation == OP_CONSTANT) {
            if (reached[e] && APPEND(&s->scratch, constants, graph_value(s->graph, e)))
                s->slots[e].home = machine->inputs[FIRST_CONSTANT] + constants.count;
        } else if (node_arity(node) == 0) {
            s->slots[e].home = machine->inputs[node.operation] + node.operands[0] + 1;
        } else if (reached[e] && !(node.traits & VARYING)) {
            APPEND(&s->scratch, invariants, e);
        }
    }
    machine->constant_count = constants.count;
    machine->constants = arena_copy(s->arena, constants.items, constants.count, sizeof(double));
    if (s->scratch.failed)
        return;
    machine->prepare = schedule(s, invariants.count, invariants.items,
                                machine->inputs[FIRST_CONSTANT] + constants.count, true);
    machine->prepare.output_count = 0;
}

static void schedule_actions(Scheduler *s, const Draft *draft, int first) {
    Action *actions = NEW_ARRAY(s->arena, Action, draft->events.count);
    int *targets = NEW_ARRAY(s->arena, int, draft->assigned.count);
    if (!actions || !targets)
        return;
    for (int k = 0; k < draft->assigned.count; k++)
        targets[k] = s->slots[draft->assigned.items[k]].home - 1;
    for (int i = 0; i < draft->events.count; i++) {
        const DraftEvent event = draft->events.items[i];
        const Expression *values = draft->assignments.items + event.first_assignment;
        actions[i] = (Action){schedule(s, event.assignment_count, values, first, false),
                              targets + event.first_assignment};
    }
    s->machine->action_count = draft->events.count;
    s->machine->actions = actions;
}

static void schedule_all(Scheduler *s, const Draft *draft, const Formulas *formulas) {
    Expressions roots = {0};
    for (int routine = 0; routine <= ROUTINE_COUNT; routine++) {
        const Expressions outputs =
            routine < ROUTINE_COUNT ? formulas->outputs[routine] : draft->assignments;
        for (int k = 0; k < outputs.count; k++)
            APPEND(&s->scratch, roots, outputs.items[k]);
    }
    schedule_invariants(s, roots);
    const int first = s->machine->register_count;
    for (int routine = 0; routine < ROUTINE_COUNT; routine++) {
        const Expressions outputs = formulas->outputs[routine];
        if (outputs.items && !s->scratch.failed)
            s->machine->routines[routine] = schedule(s, outputs.count, outputs.items, first, false);
    }
    if (draft->assignments.count > 0 && !s->scratch.failed)
        schedule_actions(s, draft, first);
}

tactus_status machine_build(const Draft *draft, const Formulas *formulas, Arena *arena,
                            Machine *machine, tactus_error *error) {
    const int states = draft->states.values.count;
    const int counts[] = {[OP_TIME] = 1,
                          [OP_WEIGHT] = 2,
                          [OP_STATE] = states,
                          [OP_RATE] = states,
                          [OP_PARAMETER] = draft->parameters.values.count,
                          [OP_SWITCH] = formulas->switch_count};
    *machine = (Machine){0};
    for (int kind = OP_TIME; kind <= OP_SWITCH; kind++)
        machine->inputs[kind + 1] = machine->inputs[kind] + counts[kind];
    Scheduler s = {.graph = &draft->graph, .machine = machine, .arena = arena};
    s.slots = NEW_ARRAY(&s.scratch, Slot, draft->graph.nodes.count);
    if (s.slots)
        schedule_all(&s, draft, formulas);
    scratch_release(&s.scratch, arena);
    return arena_status(arena, error);
}
