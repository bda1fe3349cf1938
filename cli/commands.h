/* The commands; each is the `perform` of a Command. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/options.h"

tactus_status perform_run(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_check(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_list(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_converge(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_compare(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_stability(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_schema(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_import(const Options *options, Sink *out, tactus_error *error);
tactus_status perform_export(const Options *options, Sink *out, tactus_error *error);

#endif
