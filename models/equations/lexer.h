/* The words of an expression. */
#ifndef MODELS_EQUATIONS_LEXER_H
#define MODELS_EQUATIONS_LEXER_H

#include <stddef.h>

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_INVALID,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_PRIME,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_COMMA,
    TOKEN_EQUALS,
    TOKEN_NOT,
    TOKEN_POWER,
    TOKEN_SUPERSCRIPT,
    /* The binary operators, from the loosest to the tightest. */
    TOKEN_OR,
    TOKEN_AND,
    TOKEN_EQUAL,
    TOKEN_UNEQUAL,
    TOKEN_LESS,
    TOKEN_LESS_OR_EQUAL,
    TOKEN_GREATER,
    TOKEN_GREATER_OR_EQUAL,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE
} TokenKind;

typedef struct Token {
    TokenKind kind;
    const char *start, *end;
    const char *name; /* without any braces, and not terminated */
    size_t length;
    double number; /* of a number or a superscript; not finite if it is out of range */
} Token;

/* The first token of `text`, after any white space. */
Token next_token(const char *text);

#endif
