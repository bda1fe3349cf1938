/* Writing names and messages so that they stay text. Bytes that are not UTF-8 become U+FFFD. */
#ifndef CLI_OUTPUT_ESCAPE_H
#define CLI_OUTPUT_ESCAPE_H

#include "cli/output/sink.h"

/* A JSON string, with its quotes. */
void sink_json_string(Sink *sink, const char *text);

/* The content of an XML element or attribute. */
void sink_xml_text(Sink *sink, const char *text);

/* A CSV field made of these parts, which end with NULL. An apostrophe goes before one that a
 * spreadsheet would take for a formula. */
void sink_csv_field(Sink *sink, const char *const *parts);

#endif
