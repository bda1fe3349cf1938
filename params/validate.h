/* Checking a list against its schema, while making a copy in the proper spelling and types. */
#ifndef PARAMS_VALIDATE_H
#define PARAMS_VALIDATE_H

#include "params/value.h"

/* Fills the empty object `list`. The sublist `skipped`, unless NULL, is left empty. */
tactus_status validate_list(const Schema *schema, const cJSON *given, const Schema *skipped,
                            cJSON *list, tactus_error *error);

/* Refuses a key that the list lacks, and says where it belongs or which name is nearest. */
tactus_status refuse_unknown_key(const Schema *schema, const char *key, tactus_error *error);

/* Refuses a value that stands where a list belongs. */
tactus_status refuse_non_list(const char *path, const cJSON *given, tactus_error *error);

/* Refuses two members of the list that stand for one key. */
tactus_status refuse_duplicate_key(const Schema *schema, const cJSON *first, const cJSON *second,
                                   tactus_error *error);

/* The schema of one entry in a list whose keys are the user's names. */
void schema_of_entry(const Schema *named, const char *name, Schema *entry);

#endif
