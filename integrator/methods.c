#include "integrator/methods.h"

#include "integrator/tree.h"
#include "integrator/weights.h"
#include "lib/consistency.h"

/* A kind with its list. */
typedef struct ChosenControl {
    const StepControlKind *kind;
    Section selection, section;
} ChosenControl;

static const char *lacking(unsigned supplies) {
    if (supplies & SUPPLY_MULTISTEP)
        return "the order estimates of a multistep method (bdf, adams)";
    if (supplies & SUPPLY_NORDSIECK)
        return "the order estimates of a general linear method (glle)";
    if (supplies & SUPPLY_EXTRAPOLATION)
        return "an extrapolation table (eimex)";
    if (supplies & SUPPLY_GLOBAL_ERROR)
        return "an estimate of the global error (glee)";
    return supplies & SUPPLY_RESIDUAL ? "the residual of a steady state (pseudo)"
                                      : "an error estimate";
}

static tactus_status check_pair(const Stepper *stepper, ChosenControl control,
                                tactus_error *error) {
    const Traits *traits = &stepper->traits;
    const char *name = control.kind->part.name, *type = stepper->kind->part.name;
    const unsigned missing = control.kind->needs & ~traits->supplies;
    const bool variable = !stepper->context->fixed_steps;
    if (missing == SUPPLY_ERROR && variable)
        return REFUSE_KEY(
            control.selection, CONTROL_TYPE, error,
            "%s (%s) has no error estimate, which %s needs for variable steps; fix the step (--dt "
            "or --steps), or choose a method that has one, such as rk:5dp or radau",
            type, traits->name, name);
    if (missing)
        return REFUSE_KEY(control.selection, CONTROL_TYPE, error,
                          "%s needs %s, which %s (%s) does not supply", name, lacking(missing),
                          type, traits->name);
    if (traits->needs_order && !control.kind->chooses_order)
        return REFUSE_KEY(control.selection, CONTROL_TYPE, error,
                          "%s needs a step control that chooses the order, such as %s; %s does not",
                          type, stepper->kind->control->part.name, name);
    if (control.kind->fixed_only && variable)
        return REFUSE_KEY(control.selection, CONTROL_TYPE, error,
                          "%s under %s takes fixed steps only; fix the step (--dt or --steps, or "
                          "Take Variable Steps false), or select a control such as %s",
                          type, name, basic_control.part.name);
    return TACTUS_OK;
}

static tactus_status check_form(const tactus_integrator *self, const Stepper *stepper,
                                Section selection, tactus_error *error) {
    const Traits *traits = &stepper->traits;
    if (self->system.form <= traits->form)
        return TACTUS_OK;
    return REFUSE_KEY(selection, STEPPER_TYPE, error,
                      "%s (%s) cannot take a model %s; use radau or bdf", stepper->kind->part.name,
                      traits->name,
                      self->system.form == TACTUS_MASS_FORM
                          ? "with a mass matrix"
                          : "whose derivatives have factors that vary, or enter nonlinearly");
}

int first_constrained_state(const tactus_integrator *self) {
    const System *system = &self->system;
    if (system->tolerance.index_two_count > 0)
        return system->tolerance.index_two[0];
    const Constraints *constraints = system->consistency ? system->consistency->constraints : NULL;
    for (int i = 0; constraints && i < system_block_size(system); i++)
        if (constraints->null_space.algebraic[i])
            return i;
    return 0;
}

/* A constant mass matrix shows at once whether the model is a DAE. */
static tactus_status check_constraints(tactus_integrator *self, const Stepper *stepper,
                                       Section selection, tactus_error *error) {
    System *system = &self->system;
    if (stepper->traits.dae_index > 0 || system->form != TACTUS_MASS_FORM ||
        !system->consistency->constraints)
        return TACTUS_OK;
    NullSpace *null_space = &system->consistency->constraints->null_space;
    for (int k = 0; k < self->model->parameter_count; k++)
        system->parameters[k] = self->model->parameters[k];
    system_prepare(system);
    null_space_update(null_space);
    if (null_space->dimension == 0 || system->space.fault)
        return TACTUS_OK;
    return REFUSE_KEY(selection, STEPPER_TYPE, error,
                      "%s (%s) cannot take a DAE, and the state '%s' is algebraic; use radau, bdf "
                      "or rosw:rodas5p",
                      stepper->kind->part.name, stepper->traits.name,
                      STATE_NAME(self, first_constrained_state(self)));
}

static ChosenControl choose_control(const tactus_settings *settings, Section stepper_settings,
                                    Section stepper_section, const StepperKind *stepper) {
    const Section selection =
        section_child(section_child(stepper_settings, CONTROL_SETTINGS), CONTROL_SELECTION);
    const StepControlKind *kind = tree_control(settings);
    if (kind)
        return (ChosenControl){kind, selection, section_child(selection, kind->part.name)};
    return (ChosenControl){stepper->control, selection,
                           section_child(stepper_section, CONTROL_SETTINGS)};
}

/* `auto` chooses its members by the tolerance, before any control exists to set it. */
static void preview_tolerance(ChosenControl control, Tolerance *tolerance) {
    const Parameter *relative =
        control.kind ? find_role(control.kind->part.parameters, ROLE_RELATIVE_TOLERANCE) : NULL;
    const cJSON *given =
        relative ? cJSON_GetObjectItemCaseSensitive(control.section.values, relative->name) : NULL;
    if (given && control.kind->has_tolerance)
        tolerance->relative = given->valuedouble;
}

static void mind_rounding(tactus_integrator *self) {
    Tolerance *tolerance = &self->system.tolerance;
    if (!self->methods[0].control->kind->has_tolerance || tolerance->relative == 0)
        return;
    if (tolerance->relative < 1e-15) {
        tolerance->relative = 1e-15;
        arena_add_line(&self->arena, &self->warnings,
                       "the relative tolerance is below rounding, and is raised to 1e-15");
    }
    const double noise = DBL_EPSILON * fabs(self->context.initial_time) / self->system.span;
    if (!(self->model->flags & TACTUS_AUTONOMOUS) && self->system.span > 0 &&
        noise > fmax(tolerance->relative, 1e-12))
        arena_add_line(&self->arena, &self->warnings,
                       "t is so large that its rounding exceeds the tolerance, and the steps may "
                       "be tiny; count time from the start of the run");
}

static tactus_status add_method(tactus_integrator *self, Stepper *stepper, ChosenControl control,
                                tactus_error *error) {
    const Traits *traits = &stepper->traits;
    if (self->context.fixed_steps && !traits->judged_when_fixed) {
        const Parameter *relative =
            find_role(control.kind->part.parameters, ROLE_RELATIVE_TOLERANCE);
        if (control.kind->has_tolerance && relative &&
            self->system.tolerance.relative != relative->number)
            arena_add_line(&self->arena, &self->warnings,
                           "the steps are fixed, so the tolerances do not control the error");
        control.kind = &fixed_control;
    } else if (self->chooser && traits->needs_order) {
        control.kind = &multistep_control; /* which finds the same tolerances in the same list */
    }
    TRY(check_pair(stepper, control, error));
    Method *method = &self->methods[self->method_count++];
    method->stepper = stepper;
    TRY(control.kind->create(control.kind, stepper, control.section, &method->control, error));
    if (traits->weak_estimate && !self->context.fixed_steps)
        arena_add_line(&self->arena, &self->warnings,
                       arena_format(&self->arena, "the error estimate of %s cannot be trusted: %s",
                                    traits->name, traits->weak_estimate));
    if (traits->polish_output && !self->polisher)
        self->polisher = newton_create(&self->system, ALL_TERMS, 0.01);
    return TACTUS_OK;
}

static tactus_status add_members(tactus_integrator *self, Stepper *stepper, ChosenControl control,
                                 tactus_error *error) {
    if (!stepper->kind->member)
        return add_method(self, stepper, control, error);
    self->chooser = stepper;
    if (!self->context.fixed_steps) {
        TRY(check_pair(stepper, control, error));
        if (!control.kind->has_tolerance)
            return REFUSE_KEY(control.selection, CONTROL_TYPE, error,
                              "%s needs the Basic, PI or Predictive step control, not %s",
                              stepper->kind->part.name, control.kind->part.name);
    }
    for (int i = 0; i < MAX_METHODS && stepper->kind->member(stepper, i); i++)
        TRY(add_method(self, stepper->kind->member(stepper, i), control, error));
    return TACTUS_OK;
}

static tactus_status open_logs(tactus_integrator *self, Section stepper, Section control,
                               tactus_error *error) {
    Log stepper_log, control_log;
    TRY(section_open_log(stepper, &self->arena, &stepper_log, error));
    TRY(section_open_log(control, &self->arena, &control_log, error));
    for (int i = 0; i < self->method_count; i++) {
        self->methods[i].stepper->log = stepper_log;
        self->methods[i].control->log = control_log;
    }
    return TACTUS_OK;
}

tactus_status methods_build(tactus_integrator *self, const tactus_settings *settings, Section root,
                            tactus_error *error) {
    const Section list = self->context.stepper_settings = section_child(root, STEPPER_SETTINGS),
                  selection = section_child(list, STEPPER_SELECTION);
    const StepperKind *kind = tree_stepper(settings);
    if (!kind)
        return REFUSE_KEY(selection, STEPPER_TYPE, error,
                          "None takes no steps; select a stepper, such as %s",
                          auto_stepper.part.name);
    const Section section = section_child(selection, kind->part.name);
    const ChosenControl control = choose_control(settings, list, section, kind);
    preview_tolerance(control, &self->system.tolerance);
    Stepper *stepper;
    TRY(kind->create(kind, &self->context, section, &stepper, error));
    TRY(arena_status(&self->arena, error));
    TRY(check_form(self, stepper, selection, error));
    TRY(check_constraints(self, stepper, selection, error));
    TRY(add_members(self, stepper, control, error));
    mind_rounding(self);
    TRY(open_logs(self, section, control.section, error));
    return weights_select(section_child(list, CONTROL_SETTINGS), &self->system, error);
}
