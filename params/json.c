/* Handling and writing trees. */
#include "params/json.h"

#include <stdio.h>
#include <string.h>

#include "params/suggest.h"

cJSON *json_add(cJSON *parent, const char *key, cJSON *item) {
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

cJSON *json_match(const cJSON *object, const char *key) {
    if (!cJSON_IsObject(object))
        return NULL;
    cJSON *exact = cJSON_GetObjectItemCaseSensitive(object, key);
    for (cJSON *member = object->child; member && !exact; member = member->next)
        if (names_match(member->string, key))
            return member;
    return exact;
}

static void delete_tree(void *tree) {
    cJSON_Delete(tree);
}

cJSON *json_adopt(Arena *arena, cJSON *tree) {
    return arena_adopt(arena, tree, delete_tree) ? tree : NULL;
}

const char *json_brief(const cJSON *value, char text[BRIEF_SIZE]) {
    if (cJSON_IsNumber(value))
        return tactus_format_number(value->valuedouble, text);
    if (cJSON_IsString(value)) {
        const int length = utf8_fit(value->valuestring, BRIEF_SIZE - (int)sizeof "\"...\"");
        snprintf(text, BRIEF_SIZE, "\"%.*s%s\"", length, value->valuestring,
                 value->valuestring[length] ? "..." : "");
        return text_blank_controls(text);
    }
    if (cJSON_IsBool(value))
        return cJSON_IsTrue(value) ? "true" : "false";
    return cJSON_IsArray(value) ? "[...]" : cJSON_IsObject(value) ? "{...}" : "null";
}

static void write_string(Text *text, const char *string) {
    text_append_character(text, '"');
    for (; *string; string++) {
        if (*string == '"' || *string == '\\')
            text_append(text, "\\%c", *string);
        else if (*string == '\n')
            text_append(text, "\\n");
        else if ((unsigned char)*string < ' ')
            text_append(text, "\\u%04x", (unsigned)*string);
        else
            text_append_bytes(text, string, 1);
    }
    text_append_character(text, '"');
}

/* Arrays of numbers and of a few short texts stand on one line. */
static bool fits_one_line(const cJSON *container) {
    size_t width = 0;
    const cJSON *item;
    cJSON_ArrayForEach (item, container) {
        if (cJSON_IsObject(container) || item->child)
            return false;
        width += cJSON_IsString(item) ? strlen(item->valuestring) + 4 : 0;
    }
    return width <= 60;
}

static void write_value(Text *text, const cJSON *value, int indent) {
    if (cJSON_IsString(value)) {
        write_string(text, value->valuestring);
        return;
    }
    const bool object = cJSON_IsObject(value);
    if (!object && !cJSON_IsArray(value)) {
        text_append(text, "%s", BRIEF(value));
        return;
    }
    const bool one_line = fits_one_line(value);
    text_append_character(text, object ? '{' : '[');
    for (const cJSON *item = value->child; item; item = item->next) {
        if (!one_line)
            text_append(text, "\n%*s", indent + 2, "");
        if (object) {
            write_string(text, item->string);
            text_append(text, ": ");
        }
        write_value(text, item, indent + 2);
        if (item->next)
            text_append(text, one_line ? ", " : ",");
    }
    if (!one_line)
        text_append(text, "\n%*s", indent, "");
    text_append_character(text, object ? '}' : ']');
}

void json_write(Text *text, const cJSON *tree) {
    write_value(text, tree, 0);
}

tactus_status json_print(const cJSON *tree, char **json, tactus_error *error) {
    Text text = {0};
    json_write(&text, tree);
    text_append_character(&text, '\n');
    return text_finish(&text, json, error);
}
