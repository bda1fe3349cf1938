/* Numbers in text, whatever the locale. Writing is tactus_format_number. */
#ifndef LIB_NUMBER_H
#define LIB_NUMBER_H

/* Reads [sign] digits [. digits] [e [sign] digits], and sets `end` to the first character after
 * it (to `text` if there is no number). An overflow gives infinity. */
double number_parse(const char *text, const char **end);

#endif
