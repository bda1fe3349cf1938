/* How a part declares its parameters: once, in a table that ends with {0}. Validation, defaults,
 * the JSON Schema and the reference all come from it, and section_read fills the part's options:
 *
 *     typedef struct { double theta; } Options;
 *     static const Parameter parameters[] = {
 *         {"Theta", REAL(Options, theta, 0.5), BETWEEN(0, 1), .help = "Weight of the new state."},
 *         {0}};
 */
#ifndef PARAMS_PARAMETER_H
#define PARAMS_PARAMETER_H

#include <stdbool.h>
#include <stddef.h>

/* Each with the type of the member that it is read into. */
typedef enum ParameterType {
    PARAMETER_REAL,    /* double; finite */
    PARAMETER_INTEGER, /* int */
    PARAMETER_FLAG,    /* bool */
    PARAMETER_CHOICE,  /* int: the index of one of `choices` */
    PARAMETER_TEXT,    /* const char *, into the tree */
    /* The next are read as a const cJSON *, into the tree; NULL when absent. */
    PARAMETER_REALS,       /* [1, 2] */
    PARAMETER_MATRIX,      /* [[1], [2, 3]] */
    PARAMETER_TEXTS,       /* ["a", "b"] */
    PARAMETER_NAMED_REALS, /* {"k": 2}: the names are the user's, and their case matters */
    PARAMETER_NAMED_TEXTS, /* {"r": "k*x"} */
    PARAMETER_NAMED_LISTS, /* {"bounce": {...}}, each entry a list of the parameters in `table` */
    /* The next are read into a nested struct, by their `table`. */
    PARAMETER_LIST, /* a sublist */
    PARAMETER_GROUP /* parameters that several parts share; they stand in the part's own list */
} ParameterType;

/* Of a number, or of each number in a container. */
typedef enum Range { RANGE_ANY, RANGE_POSITIVE, RANGE_NONNEGATIVE, RANGE_BETWEEN } Range;

/* Marks the parameters that the command's options and the method names stand for. */
typedef enum Role { ROLE_NONE, ROLE_RELATIVE_TOLERANCE, ROLE_ABSOLUTE_TOLERANCE, ROLE_SCHEME } Role;

typedef struct Parameter {
    const char *name;
    ParameterType type;
    Role role;
    size_t offset;
    double number;    /* the default of a real, an integer or a flag */
    const char *text; /* the default of a choice or a text; a NULL text stays NULL when absent */
    /* A real or an integer whose absence means something. It is read into a double, NAN when
     * absent, and a resolved tree leaves it out. */
    bool optional;
    Range range;
    double low, high;
    const char *const *choices;       /* ending with NULL; or */
    const char *(*choice)(int index); /* NULL past the last */
    const struct Parameter *table;
    const char *help; /* whole sentences */
} Parameter;

#define FIELD(kind, Options, member) .type = (kind), .offset = offsetof(Options, member)
#define REAL(Options, member, value) FIELD(PARAMETER_REAL, Options, member), .number = (value)
#define INTEGER(Options, member, value) FIELD(PARAMETER_INTEGER, Options, member), .number = (value)
#define FLAG(Options, member, value) FIELD(PARAMETER_FLAG, Options, member), .number = (value)
#define CHOICE(Options, member, value) FIELD(PARAMETER_CHOICE, Options, member), .text = (value)
#define TEXT(Options, member, value) FIELD(PARAMETER_TEXT, Options, member), .text = (value)
#define OPTIONAL_REAL(Options, member) FIELD(PARAMETER_REAL, Options, member), .optional = true
#define OPTIONAL_INTEGER(Options, member)                                                          \
    FIELD(PARAMETER_INTEGER, Options, member), .optional = true
#define LIST(Options, member, parameters)                                                          \
    FIELD(PARAMETER_LIST, Options, member), .table = (parameters)
#define GROUP(Options, member, parameters)                                                         \
    FIELD(PARAMETER_GROUP, Options, member), .table = (parameters)

#define POSITIVE .range = RANGE_POSITIVE
#define NONNEGATIVE .range = RANGE_NONNEGATIVE
#define BETWEEN(least, most) .range = RANGE_BETWEEN, .low = (least), .high = (most)

/* One kind of a role, as the tree knows it. It is the first member of that kind's table. */
typedef struct Part {
    const char *name;
    const char *help;
    const Parameter *parameters; /* may be NULL */
} Part;

#endif
