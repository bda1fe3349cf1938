/* Precedence climbing, over
 *
 *     binary  = unary {operator unary}      || below && below comparisons below + - below * /
 *     unary   = (+ | - | !) unary | primary [^ unary]
 *     primary = number | name ['] | name ( binary {, binary} ) | ( binary )
 *
 * After the first fault the parser sees only the end of the text, and so unwinds. */
#include "models/equations/parser.h"

#include <stdio.h>
#include <string.h>

#include "models/equations/functions.h"
#include "models/equations/lexer.h"
#include "models/symbolic/algebra.h"
#include "params/text.h"

enum { LONGEST_QUOTE = 60 };

typedef enum Level { NO_OPERATOR, DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT } Level;

typedef struct Parser {
    Draft *draft;
    Graph *graph;
    Token token;
    const char *consumed; /* the end of the last token taken */
    const char *fault;    /* where the first fault lies, or NULL */
    int depth;
    tactus_error *error;
} Parser;

/* Part of a text, for a "%.*s" in a message. */
#define QUOTE(text, length)                                                                        \
    utf8_fit(text, (length) < LONGEST_QUOTE ? (int)(length) : LONGEST_QUOTE), text

/* Evaluates to ZERO, after recording the fault unless there is an earlier one. */
#define FAULT(parser, at, ...)                                                                     \
    ((parser)->fault ? ZERO : (error_set((parser)->error, __VA_ARGS__), stop(parser, at)))

static Expression stop(Parser *parser, const char *at) {
    parser->fault = at;
    parser->token.kind = TOKEN_END;
    return ZERO;
}

static Token take(Parser *parser) {
    const Token token = parser->token;
    if (!parser->fault) {
        parser->consumed = token.end;
        parser->token = next_token(token.end);
    }
    return token;
}

static bool accept(Parser *parser, TokenKind kind) {
    return parser->token.kind == kind && take(parser).kind == kind;
}

static Expression unexpected(Parser *parser, const char *wanted) {
    const Token token = parser->token;
    if (token.kind == TOKEN_END)
        return FAULT(parser, token.start, "expected %s, but the text ends", wanted);
    const bool operand =
        token.kind == TOKEN_NAME || token.kind == TOKEN_NUMBER || token.kind == TOKEN_OPEN;
    const char *hint = operand                     ? "; a product needs its '*'"
                       : token.kind == TOKEN_PRIME ? "; only the name of a state takes a prime"
                                                   : "";
    return FAULT(parser, token.start, "expected %s, but found \"%.*s\"%s", wanted,
                 QUOTE(token.start, token.end - token.start), hint);
}

static void expect(Parser *parser, TokenKind kind, const char *wanted) {
    if (!accept(parser, kind))
        unexpected(parser, wanted);
}

/* The text from `start` names the discontinuities among the nodes from `first` on. */
static void label(Parser *parser, Expression first, const char *start) {
    const ptrdiff_t length = parser->consumed - start;
    for (Expression e = first; e < parser->graph->nodes.count; e++)
        if (operation_jumps(graph_node(parser->graph, e).operation))
            APPEND(parser->draft->arena, parser->draft->labels,
                   (Label){e, start, length < INT32_MAX ? (int)length : INT32_MAX});
}

static Expression unknown_name(Parser *parser, Token token, bool called) {
    char name[LONGEST_QUOTE + 1];
    snprintf(name, sizeof name, "%.*s", QUOTE(token.name, token.length));
    Suggestion suggestion = {.typed = name};
    if (!called) {
        names_offer(&parser->draft->parameters.names, &suggestion);
        names_offer(&parser->draft->states.names, &suggestion);
        names_offer(&parser->draft->definitions, &suggestion);
    }
    functions_offer(!called, &suggestion);
    return FAULT(parser, token.start, "unknown %s '%s'; the nearest is '%s'",
                 called ? "function" : "name", name, suggestion.nearest);
}

static Expression parse_binary(Parser *parser, Level loosest);

static Expression parse_call(Parser *parser, const Function *function, const char *start) {
    Expression arguments[3] = {ZERO, ZERO, ZERO};
    int count = 0, given = 0;
    expect(parser, TOKEN_OPEN, "'(' after the name of a function");
    do {
        if (count == function->arity && function->folds) {
            arguments[0] = function_build(parser->graph, function, arguments);
            count = 1;
        }
        if (count == function->arity || given++ == MOST_ARGUMENTS)
            return FAULT(parser, start, "'%s' takes at most %d argument%s", function->name,
                         function->folds ? MOST_ARGUMENTS : count, given > 1 ? "s" : "");
        arguments[count++] = parse_binary(parser, DISJUNCTION);
    } while (accept(parser, TOKEN_COMMA));
    expect(parser, TOKEN_CLOSE, "an operator, ',' or ')'");
    if (count < function->arity)
        return FAULT(parser, start, "'%s' needs %d arguments", function->name, function->arity);
    const Expression first = parser->graph->nodes.count;
    const Expression value = function_build(parser->graph, function, arguments);
    label(parser, first, start);
    return value;
}

static Expression find_users_name(Parser *parser, Token token) {
    const int definition = names_find_text(&parser->draft->definitions, token.name, token.length);
    return definition >= 0 ? parser->draft->defined.items[definition]
                           : draft_find_variable(parser->draft, token.name, token.length);
}

/* A variable whose name ends in brackets, as the species CH2(S) does. */
static Expression take_bracketed_name(Parser *parser, Token token) {
    const size_t rest = strcspn(token.end + 1, "()") + 1;
    if (*token.end != '(' || token.end[rest] != ')')
        return NO_EXPRESSION;
    const Expression value =
        draft_find_variable(parser->draft, token.name, token.length + rest + 1);
    if (value != NO_EXPRESSION) {
        parser->token.end = token.end + rest + 1;
        take(parser);
    }
    return value;
}

static Expression parse_primes(Parser *parser, Expression value, Token name) {
    if (!accept(parser, TOKEN_PRIME))
        return value;
    if (!graph_is(parser->graph, value, OP_STATE))
        return FAULT(parser, name.start, "'%.*s' is not a state, so it takes no prime",
                     QUOTE(name.name, name.length));
    if (parser->token.kind == TOKEN_PRIME)
        return FAULT(parser, name.start,
                     "'%.*s' has a second derivative; add a state for its first one",
                     QUOTE(name.name, name.length));
    return graph_input(parser->graph, OP_RATE, graph_node(parser->graph, value).operands[0]);
}

static Expression parse_name(Parser *parser) {
    const Token token = take(parser);
    const bool called = parser->token.kind == TOKEN_OPEN;
    Expression value = find_users_name(parser, token);
    Function function;
    if ((called || value == NO_EXPRESSION) && function_find(token.name, token.length, &function)) {
        if (function.arity > 0)
            return parse_call(parser, &function, token.start);
        if (value == NO_EXPRESSION)
            value = function_build(parser->graph, &function, (Expression[3]){ZERO});
    }
    const Expression bracketed = called ? take_bracketed_name(parser, token) : NO_EXPRESSION;
    if (bracketed != NO_EXPRESSION)
        value = bracketed;
    return value == NO_EXPRESSION ? unknown_name(parser, token, called)
                                  : parse_primes(parser, value, token);
}

static Expression parse_primary(Parser *parser) {
    if (parser->token.kind == TOKEN_NAME)
        return parse_name(parser);
    if (parser->token.kind == TOKEN_NUMBER) {
        const Token token = take(parser);
        if (!isfinite(token.number))
            return FAULT(parser, token.start, "the number %.*s is too large",
                         QUOTE(token.start, token.end - token.start));
        return graph_constant(parser->graph, token.number);
    }
    if (!accept(parser, TOKEN_OPEN))
        return unexpected(parser, "a number, a name or '('");
    const Expression value = parse_binary(parser, DISJUNCTION);
    expect(parser, TOKEN_CLOSE, "an operator or ')'");
    return value;
}

static Expression parse_unary(Parser *parser);

static Expression parse_power(Parser *parser) {
    Graph *graph = parser->graph;
    const Expression base = parse_primary(parser);
    if (parser->token.kind == TOKEN_SUPERSCRIPT)
        return power(graph, base, graph_constant(graph, take(parser).number));
    if (!accept(parser, TOKEN_POWER))
        return base;
    const Expression exponent = parse_unary(parser);
    return graph_value(graph, base) == M_E ? call(graph, OP_EXP, exponent)
                                           : power(graph, base, exponent);
}

static Expression parse_unary(Parser *parser) {
    if (parser->depth > DEEPEST_NESTING)
        return FAULT(parser, parser->token.start,
                     "the nesting is deeper than the limit of %d levels; name a part of the "
                     "expression under 'Definitions'",
                     DEEPEST_NESTING);
    parser->depth++;
    Expression value;
    if (accept(parser, TOKEN_MINUS))
        value = negated(parser->graph, parse_unary(parser));
    else if (accept(parser, TOKEN_NOT))
        value = is_zero(parser->graph, parse_unary(parser));
    else
        value = accept(parser, TOKEN_PLUS) ? parse_unary(parser) : parse_power(parser);
    parser->depth--;
    return value;
}

static Level level_of(TokenKind kind) {
    return kind >= TOKEN_TIMES   ? PRODUCT
           : kind >= TOKEN_PLUS  ? SUM
           : kind >= TOKEN_EQUAL ? COMPARISON
           : kind == TOKEN_AND   ? CONJUNCTION
           : kind == TOKEN_OR    ? DISJUNCTION
                                 : NO_OPERATOR;
}

static Expression combine(Graph *g, TokenKind kind, Expression a, Expression b) {
    switch (kind) {
    case TOKEN_OR:
    case TOKEN_AND:
        a = truth(g, a);
        return call2(g, kind == TOKEN_OR ? OP_MAX : OP_MIN, a, truth(g, b));
    case TOKEN_EQUAL:
        return call2(g, OP_EQUAL, a, b);
    case TOKEN_UNEQUAL:
        return is_zero(g, call2(g, OP_EQUAL, a, b));
    case TOKEN_LESS:
        return call2(g, OP_GREATER, b, a);
    case TOKEN_LESS_OR_EQUAL:
        return is_zero(g, call2(g, OP_GREATER, a, b));
    case TOKEN_GREATER:
        return call2(g, OP_GREATER, a, b);
    case TOKEN_GREATER_OR_EQUAL:
        return is_zero(g, call2(g, OP_GREATER, b, a));
    case TOKEN_PLUS:
        return plus(g, a, b);
    case TOKEN_MINUS:
        return minus(g, a, b);
    case TOKEN_TIMES:
        return times(g, a, b);
    default:
        return over(g, a, b);
    }
}

static Expression parse_binary(Parser *parser, Level loosest) {
    const char *start = parser->token.start;
    Expression value = parse_unary(parser);
    for (Level level; (level = level_of(parser->token.kind)) >= loosest;) {
        const TokenKind kind = take(parser).kind;
        const Expression right = parse_binary(parser, level + 1);
        const Expression first = parser->graph->nodes.count;
        value = combine(parser->graph, kind, value, right);
        label(parser, first, start);
        if (level == COMPARISON && level_of(parser->token.kind) == COMPARISON)
            return FAULT(parser, parser->token.start,
                         "comparisons do not chain; write a < b && b < c");
    }
    return value;
}

static tactus_status parse(Draft *draft, const char *text, bool equation, Expression *value,
                           tactus_error *error) {
    Parser parser = {draft, &draft->graph, next_token(text), text, .error = error};
    *value = parse_binary(&parser, DISJUNCTION);
    if (equation) {
        expect(&parser, TOKEN_EQUALS, "an operator or '='");
        *value = minus(parser.graph, *value, parse_binary(&parser, DISJUNCTION));
    }
    expect(&parser, TOKEN_END, "an operator");
    TRY(graph_status(parser.graph, error));
    if (!parser.fault)
        return TACTUS_OK;
    text_locate_error(text, parser.fault, error);
    const size_t length = strlen(text);
    error_append(error, " (in \"%.*s%s\")", QUOTE(text, length),
                 length > LONGEST_QUOTE ? "..." : "");
    return TACTUS_BAD_INPUT;
}

tactus_status parse_expression(Draft *draft, const char *text, Expression *expression,
                               tactus_error *error) {
    return parse(draft, text, false, expression, error);
}

tactus_status parse_equation(Draft *draft, const char *text, tactus_error *error) {
    Expression difference;
    TRY(parse(draft, text, true, &difference, error));
    return APPEND(draft->arena, draft->equations, difference) ? TACTUS_OK : OUT_OF_MEMORY(error);
}
