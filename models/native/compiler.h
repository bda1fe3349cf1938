/* The system's C compiler. */
#ifndef MODELS_NATIVE_COMPILER_H
#define MODELS_NATIVE_COMPILER_H

#include "models/array.h"

typedef struct Compiler {
    ARRAY(const char *) words; /* the command and its flags */
    uint64_t identity;         /* of these, of the program's file and of the processor */
} Compiler;

/* Finds $CC, whose words are split at spaces, or else cc. `quick` trades some speed of the code
 * for that of compiling. */
tactus_status compiler_find(bool quick, Arena *arena, Compiler *compiler, tactus_error *error);

/* Builds a shared object, without a shell. What the compiler says goes to the file `log`. */
tactus_status compiler_run(const Compiler *compiler, const char *source, const char *object,
                           const char *log, Arena *arena, tactus_error *error);

#endif
