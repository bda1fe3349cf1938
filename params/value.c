#include "params/value.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "params/suggest.h"

/* Its functions word a refusal as the rest of a path, then the reason: "/k: expected a number". */
typedef struct Conversion {
    const Schema *schema;
    const Parameter *parameter;
    tactus_error *error;
} Conversion;

bool value_as_number(const cJSON *value, double *number) {
    if (cJSON_IsNumber(value)) {
        *number = value->valuedouble;
        return isfinite(*number);
    }
    if (!cJSON_IsString(value))
        return false;
    const char *start = text_skip_spaces(value->valuestring), *end;
    *number = json_read_number(start, &end);
    return end != start && *text_skip_spaces(end) == '\0' && isfinite(*number);
}

bool value_as_flag(const cJSON *value, bool *flag) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    double number = cJSON_IsTrue(value);
    if (cJSON_IsBool(value) || value_as_number(value, &number)) {
        *flag = number == 1;
        return number == 0 || number == 1;
    }
    for (int i = 0; cJSON_IsString(value) && i < COUNT_OF(words); i++)
        if (names_match(value->valuestring, words[i])) {
            *flag = i % 2 == 1;
            return true;
        }
    return false;
}

static bool in_range(const Parameter *parameter, double number) {
    switch (parameter->range) {
    case RANGE_POSITIVE:
        return number > 0;
    case RANGE_NONNEGATIVE:
        return number >= 0;
    case RANGE_BETWEEN:
        return number >= parameter->low && number <= parameter->high;
    default:
        return true;
    }
}

const char *value_range(const Parameter *parameter, char text[RANGE_SIZE]) {
    if (parameter->range != RANGE_BETWEEN)
        return parameter->range == RANGE_POSITIVE      ? "greater than 0"
               : parameter->range == RANGE_NONNEGATIVE ? "at least 0"
                                                       : "";
    if (parameter->high >= (parameter->type == PARAMETER_INTEGER ? INT_MAX : DBL_MAX))
        snprintf(text, RANGE_SIZE, "at least %s", NUMBER(parameter->low));
    else if (parameter->low <= -DBL_MAX)
        snprintf(text, RANGE_SIZE, "at most %s", NUMBER(parameter->high));
    else
        snprintf(text, RANGE_SIZE, "from %s to %s", NUMBER(parameter->low),
                 NUMBER(parameter->high));
    return text;
}

const cJSON *value_default(const Parameter *parameter, cJSON *storage) {
    const double number = parameter->number;
    switch (parameter->type) {
    case PARAMETER_REAL:
    case PARAMETER_INTEGER:
        *storage = (cJSON){.type = cJSON_Number, .valuedouble = number};
        return !parameter->optional && isfinite(number) && in_range(parameter, number) ? storage
                                                                                       : NULL;
    case PARAMETER_FLAG:
        *storage = (cJSON){.type = number != 0 ? cJSON_True : cJSON_False};
        return storage;
    case PARAMETER_CHOICE:
    case PARAMETER_TEXT:
        *storage = (cJSON){.type = cJSON_String, .valuestring = (char *)parameter->text};
        return parameter->text ? storage : NULL;
    default:
        return NULL;
    }
}

static tactus_status check_number(const Conversion *conversion, const cJSON *given,
                                  double *number) {
    const Parameter *parameter = conversion->parameter;
    tactus_error *error = conversion->error;
    if (!value_as_number(given, number)) {
        const char *typed = cJSON_IsString(given) ? given->valuestring : "";
        if (strchr(typed, ',') && typed[strspn(typed, "0123456789+-.,eE ")] == '\0')
            return REFUSE(error,
                          ": the comma in %s is ambiguous; write a number with a decimal point and "
                          "no thousands separator, and several as [1, 2]",
                          BRIEF(given));
        return REFUSE(error, ": expected a finite number, not %s", BRIEF(given));
    }
    if (parameter->type == PARAMETER_INTEGER && *number != floor(*number))
        return REFUSE(error, ": expected a whole number, not %s", BRIEF(given));
    if (!in_range(parameter, *number))
        return REFUSE(error, ": must be %s, not %s", RANGE(parameter), NUMBER(*number));
    if (parameter->type == PARAMETER_INTEGER && (*number < INT_MIN || *number > INT_MAX))
        return REFUSE(error, ": must be from %d to %d, not %s", INT_MIN, INT_MAX, NUMBER(*number));
    return TACTUS_OK;
}

static const char *match_choice(const Conversion *conversion, const char *typed) {
    const char *choice, *match = NULL;
    for (int i = 0; (choice = schema_choice(conversion->schema, conversion->parameter, i)); i++) {
        if (strcmp(typed, choice) == 0)
            return choice;
        if (!match && names_match(typed, choice))
            match = choice;
    }
    return match;
}

static tactus_status refuse_choice(const Conversion *conversion, const cJSON *given,
                                   const char *typed) {
    enum { MOST_LISTED = 24 };
    const Schema *schema = conversion->schema;
    Suggestion suggestion = {.typed = typed};
    int count = 0;
    for (const char *choice; (choice = schema_choice(schema, conversion->parameter, count));
         count++)
        suggestion_offer(&suggestion, choice);
    error_set(conversion->error, ": %s is not a valid value", BRIEF(given));
    if (suggestion_is_close(&suggestion)) {
        error_append(conversion->error, "; did you mean \"%s\"?", suggestion.nearest);
    } else if (count > MOST_LISTED) {
        error_append(conversion->error, "; the nearest of the %d is \"%s\"", count,
                     suggestion.nearest);
    } else {
        for (int i = 0; i < count; i++)
            error_append(conversion->error, "%s\"%s\"", i ? ", " : "; choose from ",
                         schema_choice(schema, conversion->parameter, i));
    }
    return TACTUS_BAD_INPUT;
}

static tactus_status check_choice(const Conversion *conversion, const cJSON *given,
                                  const char **choice) {
    char brief[BRIEF_SIZE];
    const char *typed = cJSON_IsString(given) ? given->valuestring : json_brief(given, brief);
    *choice = match_choice(conversion, typed);
    bool flag;
    if (!*choice && value_as_flag(given, &flag))
        *choice = match_choice(conversion, flag ? "true" : "false");
    return *choice ? TACTUS_OK : refuse_choice(conversion, given, typed);
}

/* Makes a scalar, or an empty container. The node is NULL if memory has run out. */
static tactus_status start_node(const Conversion *conversion, ParameterType type,
                                const cJSON *given, cJSON **node) {
    double number;
    bool flag;
    const char *choice;
    switch (type) {
    case PARAMETER_REAL:
    case PARAMETER_INTEGER:
        TRY(check_number(conversion, given, &number));
        *node = cJSON_CreateNumber(number);
        return TACTUS_OK;
    case PARAMETER_FLAG:
        if (!value_as_flag(given, &flag))
            return REFUSE(conversion->error, ": expected true or false, not %s", BRIEF(given));
        *node = cJSON_CreateBool(flag);
        return TACTUS_OK;
    case PARAMETER_CHOICE:
        TRY(check_choice(conversion, given, &choice));
        *node = cJSON_CreateString(choice);
        return TACTUS_OK;
    case PARAMETER_TEXT:
        if (!cJSON_IsString(given) && !cJSON_IsNumber(given))
            return REFUSE(conversion->error, ": expected a text, not %s", BRIEF(given));
        *node = cJSON_CreateString(cJSON_IsString(given) ? given->valuestring : BRIEF(given));
        return TACTUS_OK;
    case PARAMETER_NAMED_REALS:
    case PARAMETER_NAMED_TEXTS:
        if (!cJSON_IsObject(given))
            return REFUSE(conversion->error, ": expected {\"name\": %s, ...}, not %s",
                          type == PARAMETER_NAMED_REALS ? "number" : "\"text\"", BRIEF(given));
        *node = cJSON_CreateObject();
        return TACTUS_OK;
    default:
        if (cJSON_IsObject(given))
            return REFUSE(conversion->error, ": expected values in [...], not {...}");
        *node = cJSON_CreateArray();
        return TACTUS_OK;
    }
}

ParameterType value_item_type(ParameterType container) {
    if (container == PARAMETER_TEXTS || container == PARAMETER_NAMED_TEXTS)
        return PARAMETER_TEXT;
    return container == PARAMETER_MATRIX ? PARAMETER_REALS : PARAMETER_REAL;
}

static tactus_status convert(const Conversion *conversion, ParameterType type, const cJSON *given,
                             cJSON *parent, const char *key) {
    cJSON *node;
    TRY(start_node(conversion, type, given, &node));
    if (!json_add(parent, key, node))
        return OUT_OF_MEMORY(conversion->error);
    const bool named = cJSON_IsObject(node);
    if (!named && !cJSON_IsArray(node))
        return TACTUS_OK;
    if (!named && !cJSON_IsArray(given)) /* a single value stands for a list of one */
        return convert(conversion, value_item_type(type), given, node, NULL);
    int position = 1;
    for (const cJSON *item = given->child; item; item = item->next, position++) {
        const tactus_status status =
            convert(conversion, value_item_type(type), item, node, named ? item->string : NULL);
        if (status == TACTUS_BAD_INPUT && named)
            error_prepend(conversion->error, "/%s", PATH(NULL, item->string));
        else if (status == TACTUS_BAD_INPUT)
            error_prepend(conversion->error, ", %s %d", type == PARAMETER_MATRIX ? "row" : "entry",
                          position);
        TRY(status);
    }
    return TACTUS_OK;
}

tactus_status value_convert(const Schema *schema, const Parameter *parameter, const cJSON *given,
                            cJSON *list, tactus_error *error) {
    const Conversion conversion = {schema, parameter, error};
    const cJSON *last = json_last(list);
    const tactus_status status =
        convert(&conversion, parameter->type, given, list, parameter->name);
    if (status != TACTUS_OK && json_last(list) != last)
        cJSON_Delete(cJSON_DetachItemViaPointer(list, json_last(list)));
    if (status == TACTUS_BAD_INPUT)
        error_prepend(error, "%s", PATH(schema, parameter->name));
    return status;
}
