#include "tests/bench/layout.h"
#include "tests/bench/solver.h"

const Solver peers[] = {
    {"bdf dense", &cvode_package, "bdf", .algebra = ALGEBRA_DENSE},
    {"bdf dense strict", &cvode_package, "bdf", ALGEBRA_DENSE, .strict = true},
    {"bdf band", &cvode_package, "bdf", .algebra = ALGEBRA_BAND},
    {"bdf band strict", &cvode_package, "bdf", ALGEBRA_BAND, .strict = true},
    {"bdf gmres(5)", &cvode_package, "bdf", ALGEBRA_GMRES, .krylov_dimension = 5},
    {"bdf gmres(10)", &cvode_package, "bdf", ALGEBRA_GMRES, .krylov_dimension = 10},
    {"bdf gmres(10) blocks", &cvode_package, "bdf", ALGEBRA_BLOCK_GMRES, .krylov_dimension = 10},
    {"bdf klu", &cvode_package, "bdf", .algebra = ALGEBRA_SPARSE},
    {"bdf klu strict", &cvode_package, "bdf", ALGEBRA_SPARSE, .strict = true},
    {"dense", &ida_package, "bdf", .algebra = ALGEBRA_DENSE},
    {"dense strict", &ida_package, "bdf", ALGEBRA_DENSE, .strict = true},
    {"band", &ida_package, "bdf", .algebra = ALGEBRA_BAND},
    {"band strict", &ida_package, "bdf", ALGEBRA_BAND, .strict = true},
    {"klu", &ida_package, "bdf", .algebra = ALGEBRA_SPARSE},
    {"klu strict", &ida_package, "bdf", ALGEBRA_SPARSE, .strict = true},
    {"gmres(20) blocks", &ida_package, "bdf", ALGEBRA_BLOCK_GMRES, .krylov_dimension = 20},
    {"gmres(10) blocks", &ida_package, "bdf", ALGEBRA_BLOCK_GMRES, .krylov_dimension = 10},
#if HAVE_GSL
    {"bsimp", &gsl_package, "bsimp", .algebra = ALGEBRA_DENSE},
    {"msbdf", &gsl_package, "msbdf", .algebra = ALGEBRA_DENSE},
    {"rk8pd", &gsl_package, "rk8pd", .algebra = ALGEBRA_NONE},
    {"rkck", &gsl_package, "rkck", .algebra = ALGEBRA_NONE},
    {"rkf45", &gsl_package, "rkf45", .algebra = ALGEBRA_NONE},
    {"msadams", &gsl_package, "msadams", .algebra = ALGEBRA_NONE},
#endif
    {"adams", &cvode_package, "adams", .algebra = ALGEBRA_NONE},
    {"esdirk4 dense", &arkode_package, "ARKODE_ESDIRK436L2SA_6_3_4", .algebra = ALGEBRA_DENSE},
    {"esdirk5 dense", &arkode_package, "ARKODE_ESDIRK547L2SA2_7_4_5", .algebra = ALGEBRA_DENSE},
    {"esdirk5 band", &arkode_package, "ARKODE_ESDIRK547L2SA2_7_4_5", .algebra = ALGEBRA_BAND},
    {"esdirk5 klu", &arkode_package, "ARKODE_ESDIRK547L2SA2_7_4_5", .algebra = ALGEBRA_SPARSE},
    {"dormand-prince5", &arkode_package, "ARKODE_DORMAND_PRINCE_7_4_5", .algebra = ALGEBRA_NONE},
    {"verner6", &arkode_package, "ARKODE_VERNER_8_5_6", .algebra = ALGEBRA_NONE},
    {"fehlberg8", &arkode_package, "ARKODE_FEHLBERG_13_7_8", .algebra = ALGEBRA_NONE},
#if HAVE_PETSC
    {"rosw dense", &petsc_package, "-ts_type rosw -ts_rosw_type ra34pw2", .algebra = ALGEBRA_DENSE},
    {"rosw sparse", &petsc_package, "-ts_type rosw -ts_rosw_type ra34pw2",
     .algebra = ALGEBRA_SPARSE},
    {"bdf dense", &petsc_package, "-ts_type bdf -ts_bdf_order 5", .algebra = ALGEBRA_DENSE},
    {"bdf sparse", &petsc_package, "-ts_type bdf -ts_bdf_order 5", .algebra = ALGEBRA_SPARSE},
    {"arkimex dense", &petsc_package, "-ts_type arkimex -ts_arkimex_type 4",
     .algebra = ALGEBRA_DENSE},
    {"5dp", &petsc_package, "-ts_type rk -ts_rk_type 5dp", .algebra = ALGEBRA_NONE},
    {"8vr", &petsc_package, "-ts_type rk -ts_rk_type 8vr", .algebra = ALGEBRA_NONE},
#endif
};
const int peer_count = COUNT(peers);

static bool is_banded(const Case *test) {
    Layout layout = layout_create(test, STORE_BLOCKS);
    const bool banded = 8 * layout.half_bandwidth < test->size;
    layout_destroy(&layout);
    return banded;
}

bool peer_suits(const Solver *peer, const Case *test) {
    if (test->mass && !peer->package->takes_dae)
        return false;
    if (peer->algebra == ALGEBRA_NONE)
        return !test->mass; /* a stiff ODE may be only mildly so */
    if (!test->jacobian)
        return false;
    const bool large = test->size > 200;
    switch (peer->algebra) {
    case ALGEBRA_DENSE:
        return !large;
    case ALGEBRA_BAND:
        return is_banded(test);
    case ALGEBRA_SPARSE:
        return test->size >= 6;
    default:
        return large;
    }
}
