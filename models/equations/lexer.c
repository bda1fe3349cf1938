#include "models/equations/lexer.h"

#include <math.h>
#include <string.h>

#include "lib/number.h"
#include "params/text.h"

enum { LONGEST_NUMBER = 1000 };

typedef struct Sign {
    const char *text;
    TokenKind kind;
    int exponent;
} Sign;

/* A sign comes before those that it starts with. */
static const Sign ascii_signs[] = {{"+", TOKEN_PLUS, 0},
                                   {"**", TOKEN_POWER, 0},
                                   {"*", TOKEN_TIMES, 0},
                                   {"(", TOKEN_OPEN, 0},
                                   {")", TOKEN_CLOSE, 0},
                                   {"/", TOKEN_DIVIDE, 0},
                                   {"^", TOKEN_POWER, 0},
                                   {"'", TOKEN_PRIME, 0},
                                   {",", TOKEN_COMMA, 0},
                                   {"==", TOKEN_EQUAL, 0},
                                   {"=", TOKEN_EQUALS, 0},
                                   {"!=", TOKEN_UNEQUAL, 0},
                                   {"<=", TOKEN_LESS_OR_EQUAL, 0},
                                   {"<", TOKEN_LESS, 0},
                                   {">=", TOKEN_GREATER_OR_EQUAL, 0},
                                   {">", TOKEN_GREATER, 0},
                                   {"!", TOKEN_NOT, 0},
                                   {"&&", TOKEN_AND, 0},
                                   {"||", TOKEN_OR, 0},
                                   {0}};

/* What pasting from a paper or a word processor brings. */
static const Sign pasted_signs[] = {{"\u2032", TOKEN_PRIME, 0},
                                    {"\u2019", TOKEN_PRIME, 0},
                                    {"\u2018", TOKEN_PRIME, 0},
                                    {"\u00b4", TOKEN_PRIME, 0},
                                    {"\u02b9", TOKEN_PRIME, 0},
                                    {"\u02bc", TOKEN_PRIME, 0},
                                    {"\u2010", TOKEN_MINUS, 0},
                                    {"\u2011", TOKEN_MINUS, 0},
                                    {"\u2012", TOKEN_MINUS, 0},
                                    {"\u2014", TOKEN_MINUS, 0},
                                    {"\u00d7", TOKEN_TIMES, 0},
                                    {"\u00b7", TOKEN_TIMES, 0},
                                    {"\u22c5", TOKEN_TIMES, 0},
                                    {"\u2217", TOKEN_TIMES, 0},
                                    {"\u2219", TOKEN_TIMES, 0},
                                    {"\u00f7", TOKEN_DIVIDE, 0},
                                    {"\u2215", TOKEN_DIVIDE, 0},
                                    {"\u2044", TOKEN_DIVIDE, 0},
                                    {"\u2260", TOKEN_UNEQUAL, 0},
                                    {"\u2264", TOKEN_LESS_OR_EQUAL, 0},
                                    {"\u2265", TOKEN_GREATER_OR_EQUAL, 0},
                                    {"\u00b2", TOKEN_SUPERSCRIPT, 2},
                                    {"\u00b3", TOKEN_SUPERSCRIPT, 3},
                                    {0}};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_ascii(char c) {
    return (unsigned char)c < 0x80;
}

static bool read_sign(const char *text, Token *token) {
    const int minus = text_minus_length(text);
    if (minus) {
        *token = (Token){.kind = TOKEN_MINUS, .start = text, .end = text + minus};
        return true;
    }
    for (const Sign *sign = is_ascii(*text) ? ascii_signs : pasted_signs; sign->text; sign++)
        if (*text == *sign->text && strncmp(text, sign->text, strlen(sign->text)) == 0) {
            *token = (Token){sign->kind, text, text + strlen(sign->text), .number = sign->exponent};
            return true;
        }
    return false;
}

/* The length in bytes of a letter, in any script; 0 for anything else. */
static int letter_length(const char *text) {
    if (is_ascii(*text))
        return *text == '_' || ((*text | 0x20) >= 'a' && (*text | 0x20) <= 'z');
    uint32_t code_point;
    return text_skip_spaces(text) != text || read_sign(text, &(Token){0})
               ? 0
               : utf8_read(text, &code_point);
}

/* Letters, digits and dots, with subscripts as in u[3] or a[1,2]. */
static const char *skip_name(const char *at) {
    for (;;) {
        int length = is_digit(*at) || *at == '.' ? 1 : letter_length(at);
        const size_t subscript = *at == '[' ? strspn(at + 1, "0123456789,") : 0;
        if (subscript > 0 && at[subscript + 1] == ']')
            length = (int)subscript + 2;
        if (length == 0)
            return at;
        at += length;
    }
}

/* The exponent's sign may be a pasted one. */
static Token read_number(const char *text) {
    Token token = {.kind = TOKEN_NUMBER, .start = text};
    token.number = number_parse(text, &token.end);
    const char *mark = token.end;
    const int minus = *mark == 'e' || *mark == 'E' ? text_minus_length(mark + 1) : 0;
    const size_t head = mark - text, digits = minus ? strspn(mark + 1 + minus, "0123456789") : 0;
    if (digits == 0 || head + digits > LONGEST_NUMBER)
        return token;
    char plain[LONGEST_NUMBER + 3];
    memcpy(plain, text, head);
    plain[head] = 'e';
    plain[head + 1] = '-';
    memcpy(plain + head + 2, mark + 1 + minus, digits);
    plain[head + 2 + digits] = '\0';
    const char *end;
    token.number = number_parse(plain, &end);
    token.end = *end ? token.end : mark + 1 + minus + digits;
    return token;
}

Token next_token(const char *text) {
    const char *at = text_skip_spaces(text);
    Token token = {.kind = TOKEN_END, .start = at, .end = at};
    if (*at == '\0')
        return token;
    if (is_digit(*at) || (*at == '.' && is_digit(at[1])))
        return read_number(at);
    if (letter_length(at)) {
        const char *end = skip_name(at);
        return (Token){TOKEN_NAME, at, end, .name = at, .length = end - at};
    }
    const size_t braced = *at == '{' ? strcspn(at + 1, "{}") : 0;
    if (braced > 0 && at[braced + 1] == '}')
        return (Token){TOKEN_NAME, at, at + braced + 2, .name = at + 1, .length = braced};
    return read_sign(at, &token) ? token
                                 : (Token){.kind = TOKEN_INVALID, .start = at, .end = at + 1};
}
