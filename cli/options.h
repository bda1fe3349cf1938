/* The command line: what a command takes, and what was typed. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/output/sink.h"

/* Options come in groups; a command takes a sum of them. */
typedef enum OptionGroup {
    TAKES_METHOD = 1,
    TAKES_TOLERANCES = 2,
    TAKES_STEPS = 4,
    TAKES_SET = 8,
    TAKES_OUTPUT = 16,
    TAKES_PLOT = 32,
    TAKES_RUN_CONTROL = 64,
    TAKES_LEVELS = 128,
    TAKES_TARGET = 256,
    TAKES_MARKDOWN = 512
} OptionGroup;

/* What was not typed is NULL, 0 or false; a real number is then NAN. */
typedef struct Options {
    const char *file;
    const char *method;
    double rtol, atol, dt;
    int steps;
    const char **assignments; /* each "KEY=VALUE"; ends with NULL */
    const char *format, *output, *plot;
    int repeat;
    const char *checkpoint, *resume;
    double checkpoint_interval;
    int levels;
    double target, floor;
    bool markdown, help;
} Options;

typedef struct Command {
    const char *name;
    const char *operand; /* as in the usage line, in brackets if it is optional; or NULL */
    unsigned groups;
    const char *summary, *details;
    /* Prints its result, if that is plain text, to `out`. */
    tactus_status (*perform)(const Options *options, Sink *out, tactus_error *error);
} Command;

/* Reads the arguments that follow the command's name; they end with NULL. Release the options
 * whether or not this succeeds. */
tactus_status options_read(const Command *command, char *const *arguments, Options *options,
                           tactus_error *error);
void options_release(Options *options);

void options_print_help(const Command *command, Sink *out);

#endif
