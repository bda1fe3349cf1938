#include "stepper/stages/stages.h"

void stages_initialize(Stages *stages, const StagesKind *kind, System *system, Scheme scheme) {
    Space *space = &system->space;
    const int count = scheme.tableau->stages;
    *stages = (Stages){kind, system, scheme, .split = scheme.explicit_part != NULL};
    stages->slopes = vectors_create(space, count);
    if (stages->split)
        stages->explicit_slopes = vectors_create(space, count);
    stages->start_slope = vector_create(space);
}

void stages_start(Stages *stages, const Vector *xdot, bool consistent) {
    vector_copy(&stages->system->space, stages->start_slope, xdot);
    stages->split = stages->scheme.explicit_part != NULL;
    stages->start_known = consistent && !stages->split;
    stages->kind->restart(stages);
}

void stages_combine(const Stages *stages, Vector *out, const Vector *base, double h, int count,
                    StageWeights weights) {
    Combination combination;
    combination.count = 0;
    combination_append(&combination, count, weights.main, stages->slopes);
    if (stages->split)
        combination_append(&combination, count, weights.explicit_part, stages->explicit_slopes);
    combination_apply(&stages->system->space, out, base, h, &combination);
}

bool stages_end_at_last(const Stages *stages) {
    return butcher_stiffly_accurate(stages->scheme.tableau) &&
           (!stages->split || butcher_stiffly_accurate(stages->scheme.explicit_part));
}

void stages_advance(Stages *stages) {
    vector_copy(&stages->system->space, stages->start_slope,
                stages->slopes[stages->scheme.tableau->stages - 1]);
    stages->start_known = stages_end_at_last(stages);
}

void stages_archive(Stages *stages, Archive *archive) {
    archive_flag(archive, &stages->start_known);
    if (stages->scheme.explicit_part)
        archive_flag(archive, &stages->split);
    stages->kind->archive(stages, archive);
}
