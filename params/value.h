/* The value of one parameter: its default, and what may be typed for it. */
#ifndef PARAMS_VALUE_H
#define PARAMS_VALUE_H

#include "params/json.h"
#include "params/schema.h"

/* Read a number or a flag in any accepted form, as from a tree that is not validated yet. They are
 * false if the value is none, or NULL. */
bool value_as_number(const cJSON *value, double *number);
bool value_as_flag(const cJSON *value, bool *flag);

/* Adds the value to `list` under the parameter's name, in its proper type and spelling. A refusal
 * names its path in `schema`, and adds nothing. */
tactus_status value_convert(const Schema *schema, const Parameter *parameter, const cJSON *given,
                            cJSON *list, tactus_error *error);

/* Fills `storage` with the default and gives it back. NULL where there is none that could be typed:
 * for an optional parameter, a container, or a default outside the range. */
const cJSON *value_default(const Parameter *parameter, cJSON *storage);

/* The type of the items in a container. */
ParameterType value_item_type(ParameterType container);

enum { RANGE_SIZE = 96 };

/* The range in words, as "greater than 0"; empty if there is none. */
const char *value_range(const Parameter *parameter, char text[RANGE_SIZE]);
#define RANGE(parameter) value_range(parameter, (char[RANGE_SIZE]){0})

#endif
