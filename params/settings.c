/* The life of a settings object, looking into its tree, and validating it. */
#include "params/settings.h"

#include <stdlib.h>
#include <string.h>

#include "params/suggest.h"
#include "params/validate.h"

static const Part root_part = {WRAPPER_KEY, "A Tactus run file.", NULL};

/* The last of the settings and their copies to go releases the arena. */
static void let_go(tactus_settings *settings) {
    if (!settings || atomic_fetch_sub(&settings->copy_count, 1) > 0)
        return;
    let_go(settings->origin);
    arena_release(&settings->arena);
    free(settings);
}

void tactus_settings_destroy(tactus_settings *settings) {
    if (!settings)
        return;
    cJSON_Delete(settings->tree);
    cJSON_Delete(settings->model_names);
    let_go(settings);
}

/* Gives the caller the settings if all went well, and otherwise NULL. */
static tactus_status hand_over(tactus_settings *made, tactus_status status,
                               tactus_settings **settings) {
    if (status != TACTUS_OK)
        tactus_settings_destroy(made);
    *settings = status == TACTUS_OK ? made : NULL;
    return status;
}

/* Moves a wrapper's members to the root, and drops "$schema", which is only for editors. */
static tactus_status unwrap(cJSON *root, tactus_error *error) {
    for (cJSON *member = root->child, *next; member; member = next) {
        const bool wrapper = names_match(member->string, root_part.name);
        if (wrapper && !cJSON_IsObject(member))
            return refuse_non_list(WRAPPER_KEY, member, error);
        while (wrapper && member->child) /* as to an array, so that it keeps its key */
            cJSON_AddItemToArray(root, cJSON_DetachItemViaPointer(member, member->child));
        next = member->next;
        if (wrapper || names_match(member->string, "$schema"))
            cJSON_Delete(cJSON_DetachItemViaPointer(root, member));
    }
    return TACTUS_OK;
}

static tactus_status fill(tactus_settings *settings, const char *text, const char *path,
                          tactus_error *error) {
    const char *slash = strrchr(path, '/');
    const size_t length = slash ? (size_t)(slash - path) + (slash == path) : 0;
    char *folder = arena_copy(&settings->arena, slash ? path : ".", slash ? length + 1 : 2, 1);
    if (folder && slash)
        folder[length] = '\0';
    settings->folder = folder;
    settings->schema = schema_create(&settings->arena, &root_part);
    TRY(arena_status(&settings->arena, error));
    TRY(json_read(text, &settings->tree, error));
    if (!cJSON_IsObject(settings->tree))
        return REFUSE(error, "a run file is {\"key\": value, ...}, not %s", BRIEF(settings->tree));
    return unwrap(settings->tree, error);
}

/* Frees the text. */
static tactus_status create(char *text, const char *path, tactus_settings **settings,
                            tactus_error *error) {
    tactus_settings *made = calloc(1, sizeof *made);
    const tactus_status status = made ? fill(made, text, path, error) : OUT_OF_MEMORY(error);
    free(text);
    return hand_over(made, status, settings);
}

tactus_status settings_from_text(const char *json, tactus_settings **settings,
                                 tactus_error *error) {
    if (!settings)
        return REFUSE(error, "the place for the settings is NULL");
    *settings = NULL;
    const char *given = json ? json : "{}";
    char *text;
    TRY(text_decode(given, strlen(given), &text, error));
    return create(text, "", settings, error);
}

tactus_status settings_from_file(const char *path, tactus_settings **settings,
                                 tactus_error *error) {
    if (!path || !settings)
        return REFUSE(error, "the path or the place for the settings is NULL");
    *settings = NULL;
    char *text;
    TRY(text_read_file(path, TEXT_FILE_LIMIT, &text, error));
    const tactus_status status = create(text, path, settings, error);
    if (status != TACTUS_OK)
        error_prepend(error, "%s: ", path);
    return status;
}

tactus_status tactus_settings_copy(const tactus_settings *settings, tactus_settings **copy,
                                   tactus_error *error) {
    if (!settings || !copy)
        return REFUSE(error, "the settings or the place for their copy is NULL");
    tactus_settings *made = calloc(1, sizeof *made);
    if (!made)
        return hand_over(NULL, OUT_OF_MEMORY(error), copy);
    made->origin = settings->origin ? settings->origin : (tactus_settings *)settings;
    atomic_fetch_add(&made->origin->copy_count, 1);
    made->schema = schema_copy(&made->arena, NULL, settings->schema);
    made->tree = cJSON_Duplicate(settings->tree, true);
    made->folder = arena_text(&made->arena, settings->folder);
    made->implied_kind = settings->implied_kind;
    made->model_names = cJSON_Duplicate(settings->model_names, true);
    const bool whole =
        !made->arena.failed && made->tree && (made->model_names || !settings->model_names);
    return hand_over(made, whole ? TACTUS_OK : OUT_OF_MEMORY(error), copy);
}

tactus_status settings_declare_model(tactus_settings *settings, const Part *model,
                                     tactus_error *error) {
    Schema *schema = schema_child(settings->schema, MODEL_KEY);
    if (schema)
        schema_replace(schema, model);
    else
        schema_add(settings->schema, model);
    cJSON_Delete(settings->model_names);
    settings->model_names = NULL;
    return arena_status(&settings->arena, error);
}

tactus_status settings_declare_name(tactus_settings *settings, const char *list, const char *name,
                                    tactus_error *error) {
    if (!settings->model_names)
        settings->model_names = cJSON_CreateObject();
    cJSON *names = json_match(settings->model_names, list);
    if (!names)
        names = json_add(settings->model_names, list, cJSON_CreateObject());
    return json_add(names, name, cJSON_CreateNull()) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

/* Keys may hold a '/', so each is tried against the start of the path. */
static const cJSON *find_below(const cJSON *list, const char *path) {
    const cJSON *found = json_match(list, path);
    for (const cJSON *member = cJSON_IsObject(list) ? list->child : NULL; member && !found;
         member = member->next) {
        const char *rest = path_skip_name(path, member->string);
        if (rest && *rest == '/')
            found = find_below(member, rest + 1);
    }
    return found;
}

const cJSON *settings_find(const tactus_settings *settings, const char *path) {
    return find_below(settings->tree, path);
}

static const cJSON *find_list(const tactus_settings *settings, const Schema *schema) {
    return schema->parent ? json_match(find_list(settings, schema->parent), schema->part->name)
                          : settings->tree;
}

const Schema *settings_kind(const tactus_settings *settings, const Schema *selection,
                            bool *implied) {
    const char *name =
        cJSON_GetStringValue(json_match(find_list(settings, selection), selection->type_key));
    const bool open = !name || names_match(name, "None");
    const char *implied_name =
        open && settings->implied_kind ? settings->implied_kind(settings, selection) : NULL;
    if (implied)
        *implied = implied_name != NULL;
    if (implied_name || !name)
        name = implied_name ? implied_name : selection->default_type;
    return name ? schema_match_child(selection, name) : NULL;
}

const char *settings_file_path(const tactus_settings *settings, const char *path, Arena *arena) {
    if (path[0] == '/')
        return arena_text(arena, path);
    const size_t size = strlen(settings->folder) + strlen(path) + 2;
    char *joined = arena_allocate(arena, size, 1);
    if (joined)
        snprintf(joined, size, "%s/%s", settings->folder, path);
    return joined;
}

/* A section does not know the run file's folder, so the paths of logs get it here. */
static void anchor_logs(const tactus_settings *settings, cJSON *list, Arena *arena) {
    for (cJSON *member = list->child; member; member = member->next)
        if (cJSON_IsObject(member))
            anchor_logs(settings, member, arena);
    cJSON *file = json_match(json_match(list, verbose_object.name), "Output File");
    if (!cJSON_IsString(file) || names_match(file->valuestring, "none"))
        return;
    const char *path = settings_file_path(settings, file->valuestring, arena);
    if (path && !cJSON_SetValuestring(file, path))
        arena->failed = true;
}

tactus_status settings_resolve(const tactus_settings *settings, Arena *arena, Section *root,
                               tactus_error *error) {
    cJSON *tree = json_adopt(arena, cJSON_CreateObject());
    TRY(arena_status(arena, error));
    const Schema *model = schema_child(settings->schema, MODEL_KEY);
    TRY(validate_list(settings->schema, settings->tree, model, tree, error));
    cJSON_DeleteItemFromObjectCaseSensitive(tree, MODEL_KEY);
    anchor_logs(settings, tree, arena);
    *root = (Section){settings->schema, tree};
    return arena_status(arena, error);
}

tactus_status settings_resolve_list(const tactus_settings *settings, const Schema *schema,
                                    Arena *arena, Section *list, tactus_error *error) {
    if (schema && !schema->parent) /* under a root, so that paths start with its name */
        schema = schema_copy(arena, schema_create(arena, &root_part), schema);
    cJSON *values = json_adopt(arena, cJSON_CreateObject());
    if (!schema || arena->failed)
        return OUT_OF_MEMORY(error);
    const cJSON *given = NULL;
    for (const cJSON *member = settings->tree->child; member; member = member->next) {
        if (!names_match(member->string, schema->part->name))
            continue;
        if (given)
            return refuse_duplicate_key(NULL, given, member, error);
        given = member;
    }
    *list = (Section){schema, given ? values : NULL};
    return given ? validate_list(schema, given, NULL, values, error) : TACTUS_OK;
}
