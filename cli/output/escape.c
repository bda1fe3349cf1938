#include "cli/output/escape.h"

#include <string.h>

/* The length of the well-formed sequence of several bytes that starts here, or 0 (RFC 3629). */
static int sequence_length(const unsigned char *at) {
    if (at[0] < 0xC2 || at[0] > 0xF4)
        return 0;
    const int length = at[0] < 0xE0 ? 2 : at[0] < 0xF0 ? 3 : 4;
    const int lowest = at[0] == 0xE0 ? 0xA0 : at[0] == 0xF0 ? 0x90 : 0x80;
    const int highest = at[0] == 0xED ? 0x9F : at[0] == 0xF4 ? 0x8F : 0xBF;
    if (at[1] < lowest || at[1] > highest)
        return 0;
    for (int i = 2; i < length; i++)
        if ((at[i] & 0xC0) != 0x80)
            return 0;
    return length;
}

static void write_escaped(Sink *sink, const char *text, void (*write_ascii)(Sink *, char)) {
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const int length = sequence_length(at);
        if (*at < 0x80)
            write_ascii(sink, (char)*at);
        else if (length > 0)
            sink_bytes(sink, at, length);
        else
            sink_text(sink, "\uFFFD");
        at += length > 0 ? length : 1;
    }
}

static void write_json(Sink *sink, char character) {
    if (character == '"' || character == '\\')
        sink_character(sink, '\\');
    if (character < ' ')
        sink_print(sink, "\\u%04x", (unsigned)character);
    else
        sink_character(sink, character);
}

static void write_xml(Sink *sink, char character) {
    if (strchr("<>&\"'", character))
        sink_print(sink, "&#%d;", character);
    else if (character < ' ')
        sink_character(sink, ' ');
    else
        sink_character(sink, character);
}

static void write_csv(Sink *sink, char character) {
    if (character == '"')
        sink_character(sink, '"');
    sink_character(sink, character);
}

void sink_json_string(Sink *sink, const char *text) {
    sink_character(sink, '"');
    write_escaped(sink, text, write_json);
    sink_character(sink, '"');
}

void sink_xml_text(Sink *sink, const char *text) {
    write_escaped(sink, text, write_xml);
}

void sink_csv_field(Sink *sink, const char *const *parts) {
    bool quoted = false;
    const bool is_formula = strspn(parts[0] + strspn(parts[0], " \t\r\n"), "=+-@") > 0;
    for (const char *const *part = parts; *part; part++)
        quoted = quoted || strpbrk(*part, "\",;\t\r\n");
    if (quoted)
        sink_character(sink, '"');
    if (is_formula)
        sink_character(sink, '\'');
    for (const char *const *part = parts; *part; part++)
        write_escaped(sink, *part, write_csv);
    if (quoted)
        sink_character(sink, '"');
}
