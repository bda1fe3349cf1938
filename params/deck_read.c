/* From XML to a tree, through expat. */
#include "params/deck.h"

#if HAVE_EXPAT

#include <expat.h>
#include <string.h>

typedef struct Reader {
    XML_Parser parser;
    cJSON *open[JSON_DEPTH_LIMIT + 1]; /* for each open element its list, or NULL if it is none */
    int depth, element_count;
    tactus_status status;
    tactus_error *error;
} Reader;

static const char *attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return NULL;
}

/* Splits "{1, 2}". Gives NULL if memory runs out. */
static cJSON *create_array(const char *value) {
    cJSON *array = cJSON_CreateArray();
    const char *at = text_skip_spaces(value);
    at += *at == '{';
    Text item = {0};
    while (array && *(at = text_skip_spaces(at)) && *at != '}') {
        const size_t length = strcspn(at, ",}");
        item.length = 0;
        text_append_bytes(&item, at, length);
        at += length + (at[length] == ',');
        if (item.failed || !json_add(array, NULL, cJSON_CreateString(item.bytes))) {
            cJSON_Delete(array);
            array = NULL;
        }
    }
    text_release(&item);
    return array;
}

static tactus_status add_parameter(cJSON *list, const char **attributes, tactus_error *error) {
    const char *name = attribute(attributes, "name"), *type = attribute(attributes, "type");
    const char *value = attribute(attributes, "value");
    if (!name || !value)
        return REFUSE(error, "a <Parameter> needs a name and a value");
    const bool array = type && strncmp(type, "Array", strlen("Array")) == 0;
    cJSON *item = array ? create_array(value) : cJSON_CreateString(value);
    return json_add(list, name, item) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

static tactus_status open_element(Reader *reader, const char *element, const char **attributes) {
    if (reader->depth == JSON_DEPTH_LIMIT)
        return REFUSE(reader->error, "the nesting is deeper than the limit of %d levels",
                      JSON_DEPTH_LIMIT);
    if (++reader->element_count > JSON_VALUE_LIMIT)
        return REFUSE(reader->error, "there are more elements than the limit of %d",
                      JSON_VALUE_LIMIT);
    cJSON *parent = reader->open[reader->depth++];
    reader->open[reader->depth] = NULL;
    if (!parent)
        return TACTUS_OK;
    if (strcmp(element, "Parameter") == 0)
        return add_parameter(parent, attributes, reader->error);
    /* Any other element counts as a list, so that what it holds is found or reported. */
    const char *name = attribute(attributes, "name");
    const char *fallback = strcmp(element, "ParameterList") == 0 ? "ANONYMOUS" : element;
    reader->open[reader->depth] = json_add(parent, name ? name : fallback, cJSON_CreateObject());
    return reader->open[reader->depth] ? TACTUS_OK : OUT_OF_MEMORY(reader->error);
}

static void locate_error(const Reader *reader) {
    error_prepend(reader->error,
                  "line %lu, column %lu: ", (unsigned long)XML_GetCurrentLineNumber(reader->parser),
                  (unsigned long)XML_GetCurrentColumnNumber(reader->parser) + 1);
}

static void on_start(void *data, const char *element, const char **attributes) {
    Reader *reader = data;
    reader->status = open_element(reader, element, attributes);
    if (reader->status == TACTUS_BAD_INPUT)
        locate_error(reader);
    if (reader->status != TACTUS_OK)
        XML_StopParser(reader->parser, XML_FALSE);
}

static void on_end(void *data, const char *element __attribute__((unused))) {
    ((Reader *)data)->depth--;
}

/* Without this expat would drop the reference to another file in silence. */
static int on_external_entity(XML_Parser parser __attribute__((unused)),
                              const char *context __attribute__((unused)),
                              const char *base __attribute__((unused)),
                              const char *system __attribute__((unused)),
                              const char *public __attribute__((unused))) {
    return XML_STATUS_ERROR;
}

static tactus_status parse(Reader *reader, const char *text) {
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetExternalEntityRefHandler(reader->parser, on_external_entity);
    if (XML_Parse(reader->parser, text, (int)strlen(text), XML_TRUE) == XML_STATUS_OK)
        return TACTUS_OK;
    TRY(reader->status);
    const enum XML_Error code = XML_GetErrorCode(reader->parser);
    if (code == XML_ERROR_NO_MEMORY)
        return OUT_OF_MEMORY(reader->error);
    if (code == XML_ERROR_EXTERNAL_ENTITY_HANDLING)
        error_set(reader->error, "other files are not read; put the entity's text in its place");
    else
        error_set(reader->error, "this is not valid XML: %s", XML_ErrorString(code));
    locate_error(reader);
    return TACTUS_BAD_INPUT;
}

tactus_status deck_read(const char *text, cJSON **tree, tactus_error *error) {
    *tree = cJSON_CreateObject();
    if (*text_skip_spaces(text) == '\0')
        return REFUSE(error, "the deck is empty");
    /* The text is decoded already, whatever its declaration says. */
    Reader reader = {.parser = XML_ParserCreate("UTF-8"), .open = {*tree}, .error = error};
    const tactus_status status =
        *tree && reader.parser ? parse(&reader, text) : OUT_OF_MEMORY(error);
    XML_ParserFree(reader.parser);
    return status;
}

#else

tactus_status deck_read(const char *text __attribute__((unused)), cJSON **tree,
                        tactus_error *error) {
    *tree = NULL;
    return REFUSE(error, "this build cannot read XML; install expat (libexpat1-dev) and rebuild");
}

#endif
