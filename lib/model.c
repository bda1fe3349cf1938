#include "lib/model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/vector.h"

static tactus_status check_callbacks(bool rhs, bool residual, tactus_error *error) {
    if (rhs == residual)
        return REFUSE(error, "a model needs exactly one of the callbacks 'rhs' and 'residual'");
    return TACTUS_OK;
}

static tactus_status check_finite(const char *what, int count, const double *values,
                                  tactus_error *error) {
    if (count > 0 && !values)
        return REFUSE(error, "the %s are NULL", what);
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return REFUSE(error, "entry %d of the %s is %s", i, what, NUMBER(values[i]));
    return TACTUS_OK;
}

/* Hands a finished model over, or releases it. */
static tactus_status deliver(tactus_model *made, tactus_model **model, tactus_error *error) {
    if (made && !made->arena.failed) {
        made->blocks = 1;
        *model = made;
        return TACTUS_OK;
    }
    if (made)
        made->functions.destroy = NULL; /* the caller keeps its data */
    tactus_model_destroy(made);
    return OUT_OF_MEMORY(error);
}

tactus_status tactus_model_create(const tactus_model_functions *functions, void *data, int size,
                                  const double *x, tactus_model **model, tactus_error *error) {
    *model = NULL;
    tactus_model_functions table;
    TRY(table_copy(&table, sizeof table, functions, "tactus_model_functions", error));
    TRY(check_callbacks(table.rhs != NULL, table.residual != NULL, error));
    if (table.rhs ? table.jacobian != NULL
                  : table.rhs_jacobian || table.rhs_time_derivative || table.mass)
        return REFUSE(error, "'jacobian' goes with 'residual'; 'rhs_jacobian', "
                             "'rhs_time_derivative' and 'mass' go with 'rhs'");
    if (size < 1)
        return REFUSE(error, "a model needs at least one state, not %d", size);
    TRY(check_finite("initial states", size, x, error));
    tactus_model *made = calloc(1, sizeof *made);
    if (made) {
        *made = (tactus_model){.functions = table, .data = data, .size = size};
        made->x = arena_copy(&made->arena, x, size, sizeof *x);
    }
    return deliver(made, model, error);
}

tactus_status tactus_model_create_on_vector(const tactus_vector_functions *functions, void *data,
                                            N_Vector x, tactus_model **model, tactus_error *error) {
    *model = NULL;
    tactus_vector_functions table;
    TRY(table_copy(&table, sizeof table, functions, "tactus_vector_functions", error));
    TRY(check_callbacks(table.rhs != NULL, table.residual != NULL, error));
    if (!x || !x->ops->nvgetlength)
        return REFUSE(error, "the initial state must be an N_Vector that knows its length");
    if (x->ops->nvgetcommunicator && !(x->ops->nvdotprodlocal && x->ops->nvdotprodmultiallreduce))
        return REFUSE(error, "a distributed vector needs the operations N_VDotProdLocal and "
                             "N_VDotProdMultiAllReduce");
    tactus_model *made = calloc(1, sizeof *made);
    if (made) {
        *made =
            (tactus_model){.vector_functions = table, .data = data, .size = handle_local_size(x)};
        made->vector = handle_clone(&made->arena, x);
        if (made->vector) {
            N_VScale(1, x, made->vector);
            made->x = handle_array(made->vector);
        }
    }
    return deliver(made, model, error);
}

void tactus_model_destroy(tactus_model *model) {
    if (!model)
        return;
    if (model->functions.destroy)
        model->functions.destroy(model->data);
    arena_release(&model->arena);
    free(model);
}

tactus_status tactus_model_set_flags(tactus_model *model, unsigned flags, tactus_error *error) {
    if (flags >= 2 * TACTUS_CONSTANT_JACOBIAN)
        return REFUSE(error, "%u is not a sum of tactus_model_flag", flags);
    model->flags =
        flags | (flags & TACTUS_CONSTANT_JACOBIAN ? TACTUS_LINEAR | TACTUS_CONSTANT_MASS : 0);
    return TACTUS_OK;
}

static tactus_status check_pattern(int size, int columns, const int *starts, const int *rows,
                                   tactus_error *error) {
    if (!starts || starts[0] != 0)
        return REFUSE(error, "a pattern's column starts must begin with 0");
    for (int j = 0; j < columns; j++) {
        if (starts[j + 1] < starts[j])
            return REFUSE(error, "column %d of the pattern ends before it starts", j);
        for (int k = starts[j]; k < starts[j + 1]; k++)
            if (rows[k] < 0 || rows[k] >= size || (k > starts[j] && rows[k] <= rows[k - 1]))
                return REFUSE(
                    error, "column %d of the pattern has row %d; rows must ascend within 0 to %d",
                    j, rows[k], size - 1);
    }
    return TACTUS_OK;
}

tactus_status tactus_model_set_pattern(tactus_model *model, tactus_matrix matrix, const int *starts,
                                       const int *rows, tactus_error *error) {
    if ((unsigned)matrix > TACTUS_PARAMETER_JACOBIAN)
        return REFUSE(error, "%u is not a tactus_matrix", (unsigned)matrix);
    const int columns = matrix == TACTUS_PARAMETER_JACOBIAN ? model->parameter_count : model->size;
    TRY(check_pattern(model->size, columns, starts, rows, error));
    const Pattern pattern = {arena_copy(&model->arena, starts, (size_t)columns + 1, sizeof *starts),
                             arena_copy(&model->arena, rows, starts[columns], sizeof *rows)};
    TRY(arena_status(&model->arena, error));
    model->patterns[matrix] = pattern;
    return TACTUS_OK;
}

/* One block holds all the texts, since a model can have a million. */
static tactus_status copy_names(Arena *arena, int count, const char *const *names,
                                const char *const **copy, tactus_error *error) {
    if (count < 0)
        return REFUSE(error, "the count %d is negative", count);
    size_t size = 0;
    for (int i = 0; i < count; i++) {
        if (!names || !names[i])
            return REFUSE(error, "name %d is NULL", i);
        size += strlen(names[i]) + 1;
    }
    const char **list = NEW_ARRAY(arena, const char *, count);
    char *text = NEW_ARRAY(arena, char, size);
    if (!list || !text)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < count; i++) {
        list[i] = text;
        text = stpcpy(text, names[i]) + 1;
    }
    *copy = list;
    return TACTUS_OK;
}

tactus_status tactus_model_set_names(tactus_model *model, const char *const *names,
                                     tactus_error *error) {
    return copy_names(&model->arena, model->size, names, &model->names, error);
}

tactus_status tactus_model_set_parameters(tactus_model *model, int count, const char *const *names,
                                          const double *values, tactus_error *error) {
    TRY(check_finite("parameters", count, values, error));
    const char *const *copied_names;
    TRY(copy_names(&model->arena, count, names, &copied_names, error));
    double *copied_values = arena_copy(&model->arena, values, count, sizeof *values);
    TRY(arena_status(&model->arena, error));
    if (count != model->parameter_count)
        model->patterns[TACTUS_PARAMETER_JACOBIAN] = (Pattern){0};
    model->parameter_count = count;
    model->parameter_names = copied_names;
    model->parameters = copied_values;
    return TACTUS_OK;
}

tactus_status tactus_model_set_derivatives(tactus_model *model, const double *xdot,
                                           tactus_error *error) {
    if (!model->x)
        return REFUSE(error, "initial derivatives need a state that has an array");
    TRY(check_finite("initial derivatives", model->size, xdot, error));
    model->xdot = arena_copy(&model->arena, xdot, model->size, sizeof *xdot);
    return arena_status(&model->arena, error);
}

tactus_status tactus_model_set_nonnegative(tactus_model *model, int count, const int *states,
                                           tactus_error *error) {
    if (!model->x || (model->vector && N_VGetLength(model->vector) != model->size))
        return REFUSE(error, "nonnegative states need a state that is one array");
    if (count < 0)
        return REFUSE(error, "the count %d is negative", count);
    for (int i = 0; i < count; i++)
        if (states[i] < 0 || states[i] >= model->size)
            return REFUSE(error, "the model has no state %d", states[i]);
    model->nonnegative = arena_copy(&model->arena, states, count, sizeof *states);
    model->nonnegative_count = model->nonnegative ? count : 0;
    return arena_status(&model->arena, error);
}

static tactus_status check_event_callback(const tactus_model *model, tactus_error *error) {
    if (!model->functions.events && !model->vector_functions.events)
        return REFUSE(error, "events and switches need the callback 'events'");
    return TACTUS_OK;
}

tactus_status tactus_model_add_event(tactus_model *model, const char *name,
                                     tactus_direction direction, bool terminates,
                                     tactus_error *error) {
    TRY(check_event_callback(model, error));
    if (!name || direction < TACTUS_FALLING || direction > TACTUS_RISING)
        return REFUSE(error, "an event needs a name, and a direction of -1, 0 or 1");
    if (model->event_count == model->event_capacity) {
        Event *events = NEW_ARRAY(&model->arena, Event, 2 * model->event_count + 1);
        if (!events)
            return OUT_OF_MEMORY(error);
        for (int i = 0; i < model->event_count; i++)
            events[i] = model->events[i];
        model->events = events;
        model->event_capacity = 2 * model->event_count + 1;
    }
    const Event event = {arena_text(&model->arena, name), direction, terminates};
    TRY(arena_status(&model->arena, error));
    model->events[model->event_count++] = event;
    return TACTUS_OK;
}

tactus_status tactus_model_set_switches(tactus_model *model, int count, const char *const *names,
                                        tactus_error *error) {
    if (count > 0)
        TRY(check_event_callback(model, error));
    TRY(copy_names(&model->arena, count, names, &model->switch_names, error));
    model->switch_count = count;
    return TACTUS_OK;
}

tactus_status tactus_model_set_workspace(tactus_model *model, size_t count, tactus_error *error) {
    if (count > PTRDIFF_MAX / sizeof(double))
        return REFUSE(error, "a workspace of %zu doubles is too large", count);
    model->workspace = count;
    return TACTUS_OK;
}

tactus_status tactus_model_set_grid(tactus_model *model, const tactus_grid *grid,
                                    tactus_error *error) {
    double states = grid->field_count;
    for (int axis = 0; axis < 3; axis++)
        states *= grid->points[axis] > 0 ? grid->points[axis] : 0;
    if (states != model->size)
        return REFUSE(error, "the grid has %s values, but the model has %d states", NUMBER(states),
                      model->size);
    tactus_grid *copy = arena_copy(&model->arena, grid, 1, sizeof *grid);
    if (!copy)
        return OUT_OF_MEMORY(error);
    TRY(copy_names(&model->arena, grid->field_count, grid->fields, &copy->fields, error));
    model->grid = copy;
    return TACTUS_OK;
}

const tactus_grid *tactus_model_grid(const tactus_model *model) {
    return model->grid;
}

int tactus_model_size(const tactus_model *model) {
    return model->size;
}

static const char *name_in_block(const tactus_model *model, int state,
                                 char spare[TACTUS_NAME_SIZE]) {
    if (model->names)
        return model->names[state];
    const int fields = model->grid ? model->grid->field_count : 1;
    snprintf(spare, TACTUS_NAME_SIZE, "%.40s[%d]",
             model->grid ? model->grid->fields[state % fields] : "x", state / fields);
    return spare;
}

const char *tactus_model_state_name(const tactus_model *model, int state,
                                    char spare[TACTUS_NAME_SIZE]) {
    if (state < 0 || state >= model->size)
        return NULL;
    const int length = model->size / model->blocks;
    if (state < length)
        return name_in_block(model, state, spare);
    snprintf(spare, TACTUS_NAME_SIZE, "d%.30s/d%.30s",
             name_in_block(model, state % length, (char[TACTUS_NAME_SIZE]){0}),
             model->block_names[state / length - 1]);
    return spare;
}

int tactus_model_parameter_count(const tactus_model *model) {
    return model->parameter_count;
}

const char *tactus_model_parameter(const tactus_model *model, int parameter, double *value) {
    if (parameter < 0 || parameter >= model->parameter_count)
        return NULL;
    if (value)
        *value = model->parameters[parameter];
    return model->parameter_names[parameter];
}

const char *tactus_model_warnings(const tactus_model *model) {
    return model->warnings;
}

tactus_form model_form(const tactus_model *model) {
    if (model->functions.residual || model->vector_functions.residual)
        return model->flags & TACTUS_CONSTANT_MASS ? TACTUS_MASS_FORM : TACTUS_IMPLICIT_FORM;
    return model->functions.mass ? TACTUS_MASS_FORM : TACTUS_EXPLICIT_FORM;
}

bool model_has_explicit_part(const tactus_model *model) {
    return model->functions.explicit_part || model->vector_functions.explicit_part;
}

bool model_clip_nonnegative(const tactus_model *model, double *x) {
    bool clipped = false;
    for (int k = 0; k < model->nonnegative_count; k++)
        if (x[model->nonnegative[k]] < 0) {
            x[model->nonnegative[k]] = 0;
            clipped = true;
        }
    return clipped;
}
