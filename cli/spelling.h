/* Which command or option a user most likely meant. */
#ifndef CLI_SPELLING_H
#define CLI_SPELLING_H

/* Whichever of two names is nearer to the typed one. `best` may be NULL, and wins a tie. */
const char *nearer_spelling(const char *typed, const char *best, const char *name);

#endif
