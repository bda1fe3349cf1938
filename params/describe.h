/* The two descriptions of a schema. The caller frees the text. */
#ifndef PARAMS_DESCRIBE_H
#define PARAMS_DESCRIBE_H

#include "params/schema.h"

tactus_status describe_as_json_schema(const Schema *root, char **text, tactus_error *error);
tactus_status describe_as_markdown(const Schema *root, char **markdown, tactus_error *error);

#endif
