/* From a deck's tree to a run file. The Rythmos list is known by its keys, since each code nests
 * and names it differently. Every entry of the deck is either carried over or reported. */
#include "params/deck.h"

#include <stdlib.h>
#include <string.h>

#include "params/suggest.h"
#include "params/validate.h"

/* The sublists that Rythmos's IntegratorBuilder reads. */
static const char *const landmarks[] = {"Integrator Settings", "Stepper Settings",
                                        "Integration Control Strategy Selection",
                                        "Interpolation Buffer Settings"};

typedef struct Search {
    cJSON *list;
    int score;
} Search;

/* Finds the first list with the most landmarks. Its name counts only against an equal. */
static void find_rythmos(cJSON *list, Search *search) {
    int score = 2 * deck_is_flat(list);
    for (int i = 0; i < COUNT_OF(landmarks); i++)
        score += 2 * cJSON_IsObject(json_match(list, landmarks[i]));
    if (list->string && score > 0)
        score += names_match(list->string, "Rythmos") || names_match(list->string, WRAPPER_KEY);
    if (score > search->score)
        *search = (Search){list, score};
    for (cJSON *member = list->child; member; member = member->next)
        if (cJSON_IsObject(member))
            find_rythmos(member, search);
}

static bool holds(const cJSON *list, const cJSON *wanted) {
    for (const cJSON *member = list->child; member; member = member->next)
        if (member == wanted || holds(member, wanted))
            return true;
    return false;
}

/* Names what lies beside the way to the Rythmos list. `place` stands for `list` in paths. */
static void report_outside(const cJSON *list, Schema *place, const cJSON *rythmos, Text *left_out) {
    for (const cJSON *member = list->child; member; member = member->next) {
        if (holds(member, rythmos)) {
            const Part part = {.name = member->string};
            Schema inner = {.part = &part, .parent = place};
            /* The name of the outermost list is no part of a path. */
            report_outside(member, list->string ? &inner : place, rythmos, left_out);
        } else if (member != rythmos) {
            text_append(left_out, "%s: outside the Rythmos list\n", PATH(place, member->string));
        }
    }
}

/* As in Teuchos, the last entry of a name holds. */
static void drop_earlier(const Schema *schema, cJSON *list, const char *name, Text *left_out) {
    cJSON *earlier = cJSON_GetObjectItemCaseSensitive(list, name);
    if (earlier == json_last(list))
        return;
    text_append(left_out, "%s: %s is overridden by a later entry of the same name\n",
                PATH(schema, name), BRIEF(earlier));
    cJSON_Delete(cJSON_DetachItemViaPointer(list, earlier));
}

static tactus_status carry_list(const Schema *schema, const cJSON *given, cJSON *list,
                                Text *left_out);

/* Appends the entry to `list`, or words in `note` why not. */
static tactus_status carry_entry(const Schema *schema, const cJSON *entry, cJSON *list,
                                 Text *left_out, tactus_error *note) {
    const Parameter *parameter = schema_match_parameter(schema, entry->string);
    if (parameter)
        return value_convert(schema, parameter, entry, list, note);
    const Schema *sublist = schema_match_child(schema, entry->string);
    if (!sublist)
        return refuse_unknown_key(schema, entry->string, note);
    if (sublist->opaque || sublist->named || !cJSON_IsObject(entry))
        return REFUSE(note, "%s: this has another meaning in a run file", PATH(sublist, NULL));
    cJSON *made = json_add(list, sublist->part->name, cJSON_CreateObject());
    return made ? carry_list(sublist, entry, made, left_out) : TACTUS_NO_MEMORY;
}

static tactus_status carry_list(const Schema *schema, const cJSON *given, cJSON *list,
                                Text *left_out) {
    for (const cJSON *entry = given->child; entry; entry = entry->next) {
        tactus_error note;
        note.message[0] = '\0';
        const tactus_status status = carry_entry(schema, entry, list, left_out, &note);
        if (status == TACTUS_OK)
            drop_earlier(schema, list, json_last(list)->string, left_out);
        else if (status == TACTUS_BAD_INPUT)
            text_append(left_out, "%s\n", note.message);
        else
            return status;
    }
    return TACTUS_OK;
}

static tactus_status convert(const Schema *schema, cJSON *deck, char **json, Text *left_out,
                             tactus_error *error) {
    Search search = {0};
    find_rythmos(deck, &search);
    if (!search.list)
        return REFUSE(error, "found no Rythmos list: none holds \"%s\", \"%s\", \"%s\" or \"%s\"",
                      landmarks[0], landmarks[1], landmarks[2], landmarks[3]);
    if (search.list != deck)
        report_outside(deck, &(Schema){0}, search.list, left_out);
    if (deck_is_flat(search.list) && !deck_nest(search.list))
        return OUT_OF_MEMORY(error);
    cJSON *tree = cJSON_CreateObject();
    const bool carried = tree && carry_list(schema, search.list, tree, left_out) == TACTUS_OK;
    const tactus_status status = carried ? json_print(tree, json, error) : OUT_OF_MEMORY(error);
    cJSON_Delete(tree);
    return status;
}

tactus_status deck_convert(const Schema *schema, const char *text, char **json, char **left_out,
                           tactus_error *error) {
    *json = *left_out = NULL;
    cJSON *deck;
    Text notes = {0};
    tactus_status status = deck_read(text, &deck, error);
    if (status == TACTUS_OK)
        status = convert(schema, deck, json, &notes, error);
    if (status == TACTUS_OK)
        status = text_finish(&notes, left_out, error);
    cJSON_Delete(deck);
    text_release(&notes);
    if (status != TACTUS_OK) {
        free(*json);
        *json = NULL;
    }
    return status;
}

tactus_status deck_import(const tactus_settings *settings, const char *path, char **json,
                          char **left_out, tactus_error *error) {
    if (!path || !json || !left_out)
        return REFUSE(error, "the path or the place for a text is NULL");
    *json = *left_out = NULL;
    char *text;
    TRY(text_read_file(path, TEXT_FILE_LIMIT, &text, error));
    const tactus_status status = deck_convert(settings->schema, text, json, left_out, error);
    free(text);
    if (status != TACTUS_OK)
        error_prepend(error, "%s: ", path);
    return status;
}
