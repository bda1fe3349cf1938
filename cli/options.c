#include "cli/options.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/report.h"
#include "cli/spelling.h"

typedef enum OptionType { FLAG, WORD, NONNEGATIVE, POSITIVE, WHOLE, ASSIGNMENT } OptionType;

typedef struct Option {
    const char *name, *placeholder;
    size_t offset;
    OptionType type;
    OptionGroup group;
    const char *help;
} Option;

#define AT(member) offsetof(Options, member)

static const Option known[] = {
    {"method", "M", AT(method), WORD, TAKES_METHOD, "a method of 'tactus list', as auto or bdf"},
    {"rtol", "R", AT(rtol), NONNEGATIVE, TAKES_TOLERANCES, "the relative tolerance"},
    {"atol", "A", AT(atol), NONNEGATIVE, TAKES_TOLERANCES, "the absolute tolerance"},
    {"dt", "H", AT(dt), POSITIVE, TAKES_STEPS, "fixed steps of this size"},
    {"steps", "N", AT(steps), WHOLE, TAKES_STEPS, "this many equal steps"},
    {"set", "KEY=VALUE", AT(assignments), ASSIGNMENT, TAKES_SET,
     "sets a parameter, by its path or bare name; repeatable"},
    {"format", "F", AT(format), WORD, TAKES_RUN_CONTROL,
     "csv, json, npy or pvd; default: by --output, else csv"},
    {"output", "FILE", AT(output), WORD, TAKES_OUTPUT, "writes here, not to standard output"},
    {"plot", "FILE.svg", AT(plot), WORD, TAKES_PLOT, "also draws a picture"},
    {"repeat", "N", AT(repeat), WHOLE, TAKES_RUN_CONTROL,
     "solves N times, and reports the least time"},
    {"checkpoint", "FILE", AT(checkpoint), WORD, TAKES_RUN_CONTROL,
     "saves the run at intervals, and on SIGINT or SIGTERM"},
    {"checkpoint-interval", "S", AT(checkpoint_interval), NONNEGATIVE, TAKES_RUN_CONTROL,
     "seconds between checkpoints; default: 10 or more"},
    {"resume", "FILE", AT(resume), WORD, TAKES_RUN_CONTROL, "goes on from a checkpoint"},
    {"levels", "N", AT(levels), WHOLE, TAKES_LEVELS, "the number of step sizes; default: 6"},
    {"target", "E", AT(target), POSITIVE, TAKES_TARGET,
     "the error to rank the methods at; default: 1e-6"},
    {"floor", "F", AT(floor), POSITIVE, TAKES_TARGET,
     "errors are relative to F + |x|; default: 1e-3"},
    {"markdown", "", AT(markdown), FLAG, TAKES_MARKDOWN, "prints the parameter reference instead"},
};

static tactus_status read_number(const Option *option, const char *text, double *number,
                                 tactus_error *error) {
    char *end;
    *number = strtod(text, &end);
    const bool is_number = end != text && !end[strspn(end, " ")] && isfinite(*number);
    if (option->type == WHOLE &&
        !(is_number && *number >= 1 && *number <= INT_MAX && *number == floor(*number)))
        return REFUSE(error, "--%s takes a whole number from 1 to %d, not '%s'", option->name,
                      INT_MAX, text);
    if (!is_number)
        return REFUSE(error, "--%s takes a number such as 0.5 or 1e-6, not '%s'", option->name,
                      text);
    if (*number < 0 || (*number == 0 && option->type == POSITIVE))
        return REFUSE(error, "--%s must be %s, not %s", option->name,
                      option->type == POSITIVE ? "positive" : "zero or positive", text);
    return TACTUS_OK;
}

static tactus_status add_assignment(const char **list, const char *text, tactus_error *error) {
    if (text[0] == '=' || !strchr(text, '='))
        return REFUSE(error,
                      "--set takes KEY=VALUE, not '%s'; put a key with spaces in quotes, as in "
                      "--set 'Final Time=2'",
                      text);
    while (*list)
        list++;
    *list = text;
    return TACTUS_OK;
}

static tactus_status store(const Option *option, const char *text, Options *options,
                           tactus_error *error) {
    void *member = (char *)options + option->offset;
    double number;
    switch (option->type) {
    case FLAG:
        *(bool *)member = true;
        return text ? REFUSE(error, "--%s takes no value", option->name) : TACTUS_OK;
    case WORD:
        *(const char **)member = text;
        return TACTUS_OK;
    case ASSIGNMENT:
        return add_assignment(options->assignments, text, error);
    case WHOLE:
        TRY(read_number(option, text, &number, error));
        *(int *)member = (int)number;
        return TACTUS_OK;
    default:
        return read_number(option, text, member, error);
    }
}

static tactus_status find_option(const Command *command, const char *argument,
                                 const Option **option, tactus_error *error) {
    const size_t dashes = strspn(argument, "-");
    char typed[64] = "";
    const size_t length = strcspn(argument + dashes, "=");
    strncat(typed, argument + dashes, length < sizeof typed ? length : sizeof typed - 1);
    const char *nearest = "help";
    for (int i = 0; i < COUNT(known); i++) {
        const bool taken = command->groups & known[i].group;
        if (dashes == 2 && strcmp(typed, known[i].name) == 0) {
            *option = &known[i];
            return taken ? TACTUS_OK
                         : REFUSE(error, "'%s' does not take --%s; see 'tactus %s --help'",
                                  command->name, typed, command->name);
        }
        if (taken)
            nearest = nearer_spelling(typed, nearest, known[i].name);
    }
    return REFUSE(error, "unknown option '%.*s'; did you mean '--%s'?", (int)(dashes + length),
                  argument, nearest);
}

/* Reads the option at *cursor, and leaves the cursor on the last argument that it used. */
static tactus_status read_option(const Command *command, char *const **cursor, Options *options,
                                 tactus_error *error) {
    const Option *option;
    TRY(find_option(command, **cursor, &option, error));
    const char *value = strchr(**cursor, '=');
    if (value)
        value++;
    else if (option->type != FLAG && (*cursor)[1] && strncmp((*cursor)[1], "--", 2) != 0)
        value = *++*cursor;
    if (option->type != FLAG && (!value || !*value))
        return REFUSE(error, "--%s needs a value: --%s %s", option->name, option->name,
                      option->placeholder);
    return store(option, value, options, error);
}

static tactus_status read_operand(const Command *command, const char *argument, Options *options,
                                  tactus_error *error) {
    if (!command->operand || options->file)
        return REFUSE(error, "unexpected argument '%s': '%s' takes %s file", argument,
                      command->name, command->operand ? "one" : "no");
    options->file = argument;
    return TACTUS_OK;
}

static tactus_status check_together(const Command *command, const Options *options,
                                    tactus_error *error) {
    if (command->operand && command->operand[0] != '[' && !options->file)
        return REFUSE(error, "'%s' needs a file: tactus %s %s", command->name, command->name,
                      command->operand);
    if (options->steps && options->dt > 0)
        return REFUSE(error, "give --dt or --steps, not both");
    if (!options->checkpoint && !isnan(options->checkpoint_interval))
        return REFUSE(error, "--checkpoint-interval needs --checkpoint FILE");
    if (options->repeat > 1 && (options->checkpoint || options->resume))
        return REFUSE(error, "--repeat times whole solves, so it does not go with --%s",
                      options->resume ? "resume" : "checkpoint");
    return TACTUS_OK;
}

tactus_status options_read(const Command *command, char *const *arguments, Options *options,
                           tactus_error *error) {
    *options = (Options){.rtol = NAN,
                         .atol = NAN,
                         .dt = NAN,
                         .checkpoint_interval = NAN,
                         .target = NAN,
                         .floor = NAN};
    size_t count = 0;
    while (arguments[count])
        count++;
    options->assignments = calloc(count + 1, sizeof *options->assignments);
    if (!options->assignments)
        return NO_MEMORY(error);
    bool only_operands = false;
    for (char *const *cursor = arguments; *cursor && !options->help; cursor++) {
        if (only_operands || (*cursor)[0] != '-' || !(*cursor)[1])
            TRY(read_operand(command, *cursor, options, error));
        else if (strcmp(*cursor, "--") == 0)
            only_operands = true;
        else if (strcmp(*cursor, "--help") == 0 || strcmp(*cursor, "-h") == 0)
            options->help = true;
        else
            TRY(read_option(command, &cursor, options, error));
    }
    if (options->output && strcmp(options->output, "-") == 0)
        options->output = NULL;
    return options->help ? TACTUS_OK : check_together(command, options, error);
}

void options_release(Options *options) {
    free(options->assignments);
}

void options_print_help(const Command *command, Sink *out) {
    sink_print(out, "usage: tactus %s %s%s[options]\n\n%s\n\n", command->name,
               command->operand ? command->operand : "", command->operand ? " " : "",
               command->details);
    for (int i = 0; i < COUNT(known); i++)
        if (command->groups & known[i].group)
            sink_print(out, "  --%s %-*s %s\n", known[i].name, 21 - (int)strlen(known[i].name),
                       known[i].placeholder, known[i].help);
}
