/* The nodes stand in a ring that is written out twice, so that they are contiguous from any start.
 * A break in the curve is a pair of nodes with the same time. */
#include "interp/buffer.h"

#include <limits.h>

#include "lib/clock.h"

typedef enum Policy { INVALID_POLICY, STATIC_POLICY, KEEP_NEWEST_POLICY } Policy;

typedef struct Options {
    int policy; /* a Policy */
    int limit;
} Options;

struct Buffer {
    Space *space;
    Interpolator *interpolator;
    Options options;
    int direction;
    Node *ring;
    int room;  /* the ring's length; it grows up to the limit */
    int first; /* nonzero only once a node was dropped, and so never while the ring can grow */
    int count;
    bool has_slopes;
    Log log, appender_log;
};

/* The memory taken before the run, and an allowance for what a vector needs besides its entries. */
enum { BUDGET_BYTES = 16 << 20, VECTOR_OVERHEAD_BYTES = 256 };

static const char *const policies[] = {"Invalid Policy", "Static Policy", "Keep Newest Policy",
                                       NULL};

static const Parameter parameters[] = {
    {"InterpolationBufferPolicy", CHOICE(Options, policy, "Keep Newest Policy"),
     .choices = policies,
     .help = "What a full buffer does with a new node: the static policy fails the run, and the "
             "other two drop the oldest node."},
    {"StorageLimit", INTEGER(Options, limit, 0),
     .help = "The most nodes that are kept; anything below 2 means 2. Up to 16 MiB are allocated "
             "before the run. Beyond that the buffer grows by half whenever it is full."},
    {0}};

static const Part settings_part = {
    .name = "Interpolation Buffer Settings",
    .help = "Keeps the latest steps, so that states at earlier times can be asked for."};
static const Part buffers_part = {.name = "Trailing Interpolation Buffer Selection",
                                  .help = "Whether there is a trailing buffer."};
static const Part buffer_part = {
    .name = "Interpolation Buffer",
    .help = "Stores (t, x, x') at the start and after each step. Output is then read from it.",
    .parameters = parameters};
static const Part appenders_part = {
    .name = "Interpolation Buffer Appender Selection",
    .help = "How steps enter the buffer. \"None\" stands for the pointwise appender."};
static const Part appender_part = {.name = "Pointwise Interpolation Buffer Appender",
                                   .help = "Copies the end of each step into the buffer."};

void buffer_declare(Schema *root) {
    Schema *settings = schema_add(root, &settings_part);
    schema_add_kind(
        schema_add_selection(settings, &buffers_part, "Interpolation Buffer Type", "None"),
        &buffer_part);
    schema_add_kind(schema_add_selection(settings, &appenders_part,
                                         "Interpolation Buffer Appender Type", "None"),
                    &appender_part);
    interpolator_declare(settings);
}

/* Lengthens the ring to `wanted` nodes, or to the limit. A failure leaves it as it was. */
static tactus_status grow(Buffer *buffer, double wanted, tactus_error *error) {
    const int room = (int)fmin(wanted, buffer->options.limit);
    Node *ring = NEW_ARRAY(buffer->space->arena, Node, 2 * (size_t)room);
    if (!ring)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < room; i++) {
        ring[i] =
            i < buffer->room ? buffer->ring[i] : (Node){.x = vector_create_scratch(buffer->space)};
        if (buffer->has_slopes && !ring[i].xdot)
            ring[i].xdot = vector_create_scratch(buffer->space);
        if (!ring[i].x || (buffer->has_slopes && !ring[i].xdot))
            return OUT_OF_MEMORY(error);
        ring[(size_t)room + i] = ring[i];
    }
    buffer->ring = ring;
    buffer->room = room;
    LOG(&buffer->log, VERBOSITY_MEDIUM, "has room for %d nodes", room);
    return TACTUS_OK;
}

tactus_status buffer_select(Section root, Space *space, int direction, Buffer **buffer,
                            tactus_error *error) {
    const Section settings = section_child(root, settings_part.name);
    const Section section = section_selected(section_child(settings, buffers_part.name));
    *buffer = NULL;
    if (!section.schema)
        return TACTUS_OK;
    Buffer *made = NEW(space->arena, Buffer);
    if (!made)
        return OUT_OF_MEMORY(error);
    *made = (Buffer){.space = space, .direction = direction, .has_slopes = true};
    section_read(section, parameters, &made->options);
    if (made->options.limit < 2)
        made->options.limit = 2;
    TRY(section_open_log(section, space->arena, &made->log, error));
    TRY(section_open_log(section_selected(section_child(settings, appenders_part.name)),
                         space->arena, &made->appender_log, error));
    TRY(interpolator_select(settings, space, made->options.limit, &made->interpolator, error));
    const double node_bytes = 2 * (space->global_size * sizeof(double) + VECTOR_OVERHEAD_BYTES);
    TRY(grow(made, fmax(2, BUDGET_BYTES / node_bytes), error));
    *buffer = made;
    return TACTUS_OK;
}

tactus_status buffer_create(Space *space, const InterpolatorKind *kind, int direction, int room,
                            Buffer **buffer, tactus_error *error) {
    Buffer *made = *buffer = NEW(space->arena, Buffer);
    if (!made)
        return OUT_OF_MEMORY(error);
    *made = (Buffer){.space = space, .options = {STATIC_POLICY, INT_MAX}, .direction = direction};
    TRY(kind->create(kind, space, (Section){0}, room, &made->interpolator, error));
    return grow(made, fmax(2, room), error);
}

static const Node *nodes_of(const Buffer *buffer) {
    return buffer->ring + buffer->first;
}

static void set_time(Buffer *buffer, int index, double t) {
    const size_t slot = ((size_t)buffer->first + index) % buffer->room;
    buffer->ring[slot].t = buffer->ring[slot + buffer->room].t = t;
}

static void store(Buffer *buffer, int index, double t, const Vector *x, const Vector *xdot) {
    set_time(buffer, index, t);
    vector_copy(buffer->space, nodes_of(buffer)[index].x, x);
    if (buffer->has_slopes)
        vector_copy(buffer->space, nodes_of(buffer)[index].xdot, xdot);
}

static void move(Buffer *buffer, int to, int from) {
    const Node *nodes = nodes_of(buffer);
    set_time(buffer, to, nodes[from].t);
    vector_swap(nodes[to].x, nodes[from].x);
    vector_swap(nodes[to].xdot, nodes[from].xdot);
}

static void erase(Buffer *buffer, int index) {
    for (int i = index + 1; i < buffer->count; i++)
        move(buffer, i - 1, i);
    buffer->count--;
}

static bool precedes(const Buffer *buffer, double a, double b) {
    return buffer->direction > 0 ? a < b : a > b;
}

static bool has_time(const Buffer *buffer, int index, double t) {
    return index >= 0 && index < buffer->count && nodes_of(buffer)[index].t == t;
}

/* The number of nodes before t. */
static int count_before(const Buffer *buffer, double t) {
    const Node *nodes = nodes_of(buffer);
    int low = 0, high = buffer->count;
    if (high > 0 && precedes(buffer, nodes[high - 1].t, t))
        return high;
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (precedes(buffer, nodes[middle].t, t))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The first node at t, or failing that within rounding of it; -1 if there is none. */
static int find(const Buffer *buffer, double t) {
    const Node *nodes = nodes_of(buffer);
    const int next = count_before(buffer, t);
    if (next < buffer->count && times_equal(t, nodes[next].t))
        return next;
    if (next > 0 && times_equal(t, nodes[next - 1].t))
        return count_before(buffer, nodes[next - 1].t);
    return -1;
}

static tactus_status ensure_room(Buffer *buffer, tactus_error *error) {
    return buffer->count < buffer->room ? TACTUS_OK : grow(buffer, 1.5 * buffer->room, error);
}

/* Puts a new node before the one with this index. */
static tactus_status add(Buffer *buffer, int index, double t, const Vector *x, const Vector *xdot,
                         tactus_error *error) {
    if (buffer_will_drop(buffer) && index > 0) {
        LOG(&buffer->log, VERBOSITY_HIGH, "drops the node at t = %s", NUMBER(nodes_of(buffer)->t));
        buffer->first = (buffer->first + 1) % buffer->room;
        buffer->count--;
        index--;
    }
    if (buffer->count == buffer->options.limit)
        return FAIL(error, TACTUS_FAILED,
                    "the Interpolation Buffer is full with %d nodes, and its %s leaves no room for "
                    "one at t = %s; raise StorageLimit",
                    buffer->count, policies[buffer->options.policy], NUMBER(t));
    TRY(ensure_room(buffer, error));
    for (int i = buffer->count++; i > index; i--)
        move(buffer, i, i - 1);
    store(buffer, index, t, x, xdot);
    return TACTUS_OK;
}

void buffer_clear(Buffer *buffer) {
    buffer->first = buffer->count = 0;
}

int buffer_count(const Buffer *buffer) {
    return buffer->count;
}

Node buffer_node(const Buffer *buffer, int index) {
    return nodes_of(buffer)[index];
}

bool buffer_will_drop(const Buffer *buffer) {
    return buffer->count == buffer->options.limit && buffer->options.policy != STATIC_POLICY;
}

tactus_status buffer_append(Buffer *buffer, double t, const Vector *x, const Vector *xdot,
                            bool jump, tactus_error *error) {
    LOG(&buffer->appender_log, VERBOSITY_MEDIUM, "appends a node at t = %s", NUMBER(t));
    /* It is not the last if nodes were inserted ahead of the run. */
    int index = count_before(buffer, t);
    if (has_time(buffer, index, t) && (jump || has_time(buffer, index + 1, t)))
        index++;
    if (!has_time(buffer, index, t))
        return add(buffer, index, t, x, xdot, error);
    store(buffer, index, t, x, xdot);
    return TACTUS_OK;
}

/* Leaves only the first node of a break. */
static void close_break(Buffer *buffer, int index) {
    if (has_time(buffer, index + 1, nodes_of(buffer)[index].t))
        erase(buffer, index + 1);
}

tactus_status buffer_insert(Buffer *buffer, double t, const Vector *x, const Vector *xdot,
                            tactus_error *error) {
    if (!isfinite(t))
        return REFUSE(error, "the time of a node must be finite, not %s", NUMBER(t));
    LOG(&buffer->log, VERBOSITY_MEDIUM, "inserts a node at t = %s", NUMBER(t));
    const int index = find(buffer, t);
    if (index < 0)
        return add(buffer, count_before(buffer, t), t, x, xdot, error);
    close_break(buffer, index);
    store(buffer, index, t, x, xdot);
    return TACTUS_OK;
}

tactus_status buffer_remove(Buffer *buffer, double t, tactus_error *error) {
    const int index = find(buffer, t);
    if (index < 0)
        return REFUSE(error, "the Interpolation Buffer has no node at t = %s", NUMBER(t));
    LOG(&buffer->log, VERBOSITY_MEDIUM, "removes the node at t = %s", NUMBER(t));
    close_break(buffer, index);
    erase(buffer, index);
    return TACTUS_OK;
}

bool buffer_covers(const Buffer *buffer, double t) {
    const int next = count_before(buffer, t);
    return (next > 0 && next < buffer->count) || find(buffer, t) >= 0;
}

void buffer_interpolate(Buffer *buffer, double t, Vector *x) {
    const Node *nodes = nodes_of(buffer);
    const int next = count_before(buffer, t);
    if (next == 0 || next == buffer->count || nodes[next].t == t) {
        vector_copy(buffer->space, x, nodes[next < buffer->count ? next : next - 1].x);
        return;
    }
    /* The interpolator gets the nodes within its reach, up to any break. */
    const int reach = buffer->interpolator->kind.reach;
    int first = next - 1, last = next;
    while (first > 0 && next - first <= reach && !has_time(buffer, first - 1, nodes[first].t))
        first--;
    while (last + 1 < buffer->count && last - next < reach &&
           !has_time(buffer, last + 1, nodes[last].t))
        last++;
    interpolator_evaluate(buffer->interpolator, nodes + first, last - first + 1, next - 1 - first,
                          t, x);
}

void buffer_archive(Buffer *buffer, Archive *archive) {
    int count = buffer->count;
    archive_integer(archive, &count, 0, buffer->options.limit);
    if (archive->reading)
        buffer_clear(buffer);
    for (int i = 0; i < count && !archive->failed; i++) {
        if (archive->reading) {
            archive->failed = ensure_room(buffer, NULL) != TACTUS_OK;
            if (archive->failed)
                return;
            buffer->count++;
        }
        Node node = buffer_node(buffer, i);
        archive_real(archive, &node.t);
        archive_vector(archive, buffer->space, node.x);
        archive_vector(archive, buffer->space, node.xdot);
        set_time(buffer, i, node.t);
    }
}
