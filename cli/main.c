/* The command `tactus`: finds the subcommand, and turns its status into the exit status. */
#include <signal.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/report.h"
#include "cli/spelling.h"

enum {
    TAKES_EDITS = TAKES_METHOD | TAKES_TOLERANCES | TAKES_STEPS | TAKES_SET,
    TAKES_RUN = TAKES_EDITS | TAKES_OUTPUT | TAKES_PLOT | TAKES_RUN_CONTROL
};

static const Command commands[] = {
    {"run", "FILE", TAKES_RUN, "integrates a run file",
     "Integrates a run file. The results go to standard output, all else to standard error.",
     perform_run},
    {"check", "FILE", TAKES_RUN, "validates a run file, and prints it with its defaults",
     "Refuses what 'run' would refuse, and prints the run file with the options applied and the\n"
     "defaults written out. It writes no file.",
     perform_check},
    {"list", NULL, TAKES_OUTPUT, "lists the methods",
     "Lists the methods: their order and stability, whether they can choose their steps, the most\n"
     "general form of model that they take (explicit x' = f, mass M x' = f, implicit F = G), the\n"
     "highest index of a DAE, and whether they treat explicit(...) terms explicitly.",
     perform_list},
    {"converge", "FILE", TAKES_EDITS | TAKES_LEVELS | TAKES_OUTPUT | TAKES_PLOT,
     "measures a method's order by halving its step",
     "Solves with fixed steps, halves them again and again, and prints the error at the final "
     "time\n"
     "and the order that it shows. --steps or --dt gives the coarsest step.",
     perform_converge},
    {"compare", "FILE", TAKES_METHOD | TAKES_SET | TAKES_TARGET | TAKES_OUTPUT | TAKES_PLOT,
     "finds the fastest method for a model",
     "Solves with each adaptive method that suits the model, over a range of tolerances, and "
     "ranks\n"
     "them by the time to reach an error. Here --method takes a list of methods or families, as "
     "in\n"
     "--method bdf,radau,rosw.",
     perform_compare},
    {"stability", "[FILE]", TAKES_METHOD | TAKES_SET | TAKES_OUTPUT | TAKES_PLOT,
     "measures a method's stability region",
     "Runs the method of --method, or that of a run file, on x' = z x with steps of size 1. "
     "Prints\n"
     "how far it is stable along the axes and in a sector, and whether it is A- or L-stable.",
     perform_stability},
    {"schema", "[FILE]", TAKES_OUTPUT | TAKES_MARKDOWN, "prints the JSON Schema of run files",
     "Prints the JSON Schema of run files, for editors. With a run file it includes the\n"
     "parameters of that file's built-in problem.",
     perform_schema},
    {"import", "DECK.xml", TAKES_OUTPUT, "converts a Rythmos XML deck to a run file",
     "Prints the run file for the Rythmos list in a Teuchos XML deck, and says what it left out.",
     perform_import},
    {"export", "FILE", TAKES_SET | TAKES_OUTPUT, "prints a model as the C source of a plugin",
     "Prints the equations or the mechanism of a run file as the C source of a plugin.",
     perform_export},
};

static void print_overview(Sink *out) {
    sink_text(out, "Tactus integrates differential and differential-algebraic equations.\n\n"
                   "usage: tactus COMMAND [FILE] [options]\n\n");
    for (int i = 0; i < COUNT(commands); i++)
        sink_print(out, "  %-10s %-9s %s\n", commands[i].name,
                   commands[i].operand ? commands[i].operand : "", commands[i].summary);
    sink_text(out,
              "\n'tactus COMMAND --help' lists a command's options, and 'tactus --version' the "
              "release.\nExit status: 0 done, 1 the integration or the writing failed, 2 bad "
              "input.\n");
}

static tactus_status find_command(const char *typed, const Command **command, tactus_error *error) {
    const char *nearest = NULL;
    for (int i = 0; i < COUNT(commands); i++) {
        *command = &commands[i];
        if (strcmp(typed, commands[i].name) == 0)
            return TACTUS_OK;
        nearest = nearer_spelling(typed, nearest, commands[i].name);
    }
    if (strchr(typed, '.'))
        return REFUSE(error, "unknown command '%s'; did you mean 'tactus run %s'?", typed, typed);
    nearest = nearer_spelling(typed, nearer_spelling(typed, nearest, "--help"), "--version");
    return REFUSE(error, "unknown command '%s'; did you mean '%s'?", typed, nearest);
}

static tactus_status perform(const Command *command, const Options *options, Sink *out,
                             tactus_error *error) {
    if (options->help) {
        options_print_help(command, out);
        return TACTUS_OK;
    }
    TRY(paths_check(options, error));
    out->path = options->output;
    return command->perform(options, out, error);
}

static bool is_any_of(const char *word, const char *const names[3]) {
    return strcmp(word, names[0]) == 0 || strcmp(word, names[1]) == 0 ||
           strcmp(word, names[2]) == 0;
}

static tactus_status dispatch(char *const *words, Sink *out, tactus_error *error) {
    const Command *command;
    if (!words[0])
        return REFUSE(error, "no command given; try 'tactus run FILE', or see 'tactus --help'");
    if (is_any_of(words[0], (const char *[]){"--version", "-V", "version"})) {
        sink_print(out, "tactus %s\n", tactus_version());
        return TACTUS_OK;
    }
    if (is_any_of(words[0], (const char *[]){"--help", "-h", "help"})) {
        if (!words[1]) {
            print_overview(out);
            return TACTUS_OK;
        }
        TRY(find_command(words[1], &command, error));
        options_print_help(command, out);
        return TACTUS_OK;
    }
    TRY(find_command(words[0], &command, error));
    Options options;
    tactus_status status = options_read(command, words + 1, &options, error);
    if (status == TACTUS_OK)
        status = perform(command, &options, out, error);
    options_release(&options);
    return status;
}

int main(int argc, char **argv) {
    /* A closed pipe and a file size limit then fail the write, which is reported. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    static Sink out;
    tactus_error error;
    tactus_status status = dispatch(argv + (argc > 0), &out, &error);
    if (status == TACTUS_OK)
        status = sink_close(&out, &error);
    if (status == TACTUS_OK)
        return 0;
    report_lines("error", error.message);
    return status == TACTUS_BAD_INPUT ? 2 : 1;
}
