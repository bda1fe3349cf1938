#include "tests/support/methods.h"

/* A method for each adaptive stepper and each kind of its dense output. */
static const char *const adaptive_methods[] = {
    "auto",      "beuler",       "bdf",         "adams",       "radau",  "cn",        "theta",
    "alpha",     "glle",         "eimex",       "rkc",         "rk:5dp", "rk:dop853", "rk:7vr",
    "arkimex:4", "rosw:rodas5p", "rosw:rodas3", "glee:exrk2a", NULL};

const tactus_method *all_methods(void) {
    static tactus_method methods[256];
    tactus_error error;
    if (methods[0].name[0])
        return methods;
    CHECK(tactus_method_count() < 256, "the catalogue has outgrown this list");
    for (int i = 0; i < tactus_method_count(); i++) {
        methods[i].size = sizeof methods[i];
        assert_ok(tactus_method_describe(i, &methods[i], &error));
    }
    return methods;
}

const tactus_method *method_named(const char *name) {
    EACH_METHOD (method)
        if (strcmp(method->name, name) == 0)
            return method;
    check_fail(__FILE__, __LINE__, "there is no method %s", name);
}

void for_adaptive_methods(int dae_index, void (*check)(const char *method)) {
    for (const char *const *name = adaptive_methods; *name; name++)
        if (method_named(*name)->dae_index >= dae_index)
            check(*name);
}
