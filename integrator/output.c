#include "integrator/output.h"

#include "integrator/observers.h"
#include "integrator/sampling.h"
#include "integrator/states.h"

typedef enum Spacing { LINEAR, LOGARITHMIC } Spacing;

typedef struct Options {
    const cJSON *times, *states;
    double interval, count, first_time;
    int spacing;
} Options;

#define MAX_ROWS 1e10

static const char *const spacings[] = {"Linear", "Logarithmic", NULL};

static const Parameter parameters[] = {
    {"Times", FIELD(PARAMETER_REALS, Options, times),
     .help = "The times of the rows, in the order of the run. With none of Times, Interval and "
             "Count, every step gives a row."},
    {"Interval", OPTIONAL_REAL(Options, interval), POSITIVE,
     .help = "A row this often from First Time on, and one at Final Time."},
    {"Count", OPTIONAL_INTEGER(Options, count), POSITIVE,
     .help = "This many rows, from First Time to Final Time."},
    {"Spacing", CHOICE(Options, spacing, "Linear"), .choices = spacings,
     .help = "Of the rows that Count asks for."},
    {"First Time", OPTIONAL_REAL(Options, first_time),
     .help = "Where Interval and Count start. If absent, Initial Time; for logarithmic spacing "
             "from 0, a millionth of Final Time."},
    {"States", FIELD(PARAMETER_TEXTS, Options, states),
     .help = "The columns. If absent, all states."},
    {0}};

const Part output_list = {
    "Output", "The rows and columns of the result. They never change the steps that are taken.",
    parameters};

static tactus_status check_time(const Context *context, Section section, const char *key, double t,
                                tactus_error *error) {
    const double t0 = context->initial_time, t1 = context->final_time;
    if ((t >= fmin(t0, t1) && t <= fmax(t0, t1)) || times_equal(t, t0) || times_equal(t, t1))
        return TACTUS_OK;
    return REFUSE_KEY(section, key, error, "%s is outside the run, which goes from %s to %s",
                      NUMBER(t), NUMBER(t0), NUMBER(t1));
}

static tactus_status read_list(const Context *context, Section section, const cJSON *given,
                               Output *output, tactus_error *error) {
    double *times = NEW_ARRAY(context->arena, double, cJSON_GetArraySize(given));
    if (!times)
        return OUT_OF_MEMORY(error);
    output->times = times;
    for (const cJSON *item = given->child; item; item = item->next) {
        const double t = times[output->count++] = item->valuedouble;
        TRY(check_time(context, section, "Times", t, error));
        if (item != given->child && context->direction * (t - item->prev->valuedouble) < 0)
            return REFUSE_KEY(section, "Times", error,
                              "%s follows %s; the times must %s, as the run does", NUMBER(t),
                              NUMBER(item->prev->valuedouble),
                              context->direction > 0 ? "ascend" : "descend");
    }
    return TACTUS_OK;
}

static tactus_status read_spacing(const Context *context, Section section, const Options *options,
                                  Output *output, tactus_error *error) {
    const bool logarithmic = options->spacing == LOGARITHMIC;
    output->last = context->final_time;
    output->first = !isnan(options->first_time)                 ? options->first_time
                    : logarithmic && context->initial_time == 0 ? 1e-6 * output->last
                                                                : context->initial_time;
    TRY(check_time(context, section, "First Time", output->first, error));
    const double span = output->last - output->first;
    const double count = span == 0 ? 1
                         : isnan(options->count)
                             ? ceil(fabs(span) / options->interval * (1 - 1e-12)) + 1
                             : options->count;
    if (count > MAX_ROWS)
        return REFUSE_KEY(section, "Interval", error, "%s gives %s rows, and the limit is %s",
                          NUMBER(options->interval), NUMBER(count), NUMBER(MAX_ROWS));
    if (logarithmic && span != 0 && !(output->first / output->last > 0 && output->last != 0))
        return REFUSE_KEY(
            section, "Spacing", error,
            "logarithmic spacing cannot go from %s to %s; give a First Time on the same side of 0",
            NUMBER(output->first), NUMBER(output->last));
    output->count = (int64_t)count;
    output->interval = logarithmic || count < 2 ? 0
                       : isnan(options->count)  ? context->direction * options->interval
                                                : span / (count - 1);
    return TACTUS_OK;
}

tactus_status output_build(tactus_integrator *self, Section root, tactus_error *error) {
    const Section section = section_child(root, output_list.name);
    Options options;
    section_read(section, parameters, &options);
    Output *output = self->output = NEW(&self->arena, Output);
    if (!output)
        return OUT_OF_MEMORY(error);
    const int spaced = !isnan(options.interval) + !isnan(options.count);
    if (spaced + (options.times != NULL) > 1)
        return REFUSE_KEY(section, NULL, error, "give only one of Times, Interval and Count");
    if (options.spacing == LOGARITHMIC && isnan(options.count))
        return REFUSE_KEY(section, "Spacing", error, "logarithmic spacing needs a Count");
    if (!isnan(options.first_time) && !spaced)
        return REFUSE_KEY(section, "First Time", error, "it needs an Interval or a Count");
    output->column_count =
        options.states ? cJSON_GetArraySize(options.states) : system_block_size(&self->system);
    if (options.states)
        TRY(states_find(self->model, section, "States", options.states, &self->arena,
                        &output->columns, error));
    if (options.times)
        return read_list(&self->context, section, options.times, output, error);
    output->count = -1;
    return spaced ? read_spacing(&self->context, section, &options, output, error) : TACTUS_OK;
}

static double time_at(const Output *output, int64_t index) {
    if (output->times)
        return output->times[index];
    if (index == output->count - 1)
        return output->last;
    if (output->interval != 0) {
        /* Dividing by a whole rate gives 0.3 where 3 times 0.1 does not. */
        const double rate = round(1 / output->interval);
        return output->first + (1 / rate == output->interval ? (double)index / rate
                                                             : (double)index * output->interval);
    }
    const double decades = log10(output->last / output->first) * (double)index /
                           (double)(output->count - 1),
                 start = log10(fabs(output->first));
    return index == 0 ? output->first : copysign(pow(10, start + decades), output->first);
}

static bool is_due(const tactus_integrator *self, double t) {
    return time_ahead(self, t) <= 0 || (self->progress.now.t == self->context.final_time &&
                                        times_equal(t, self->context.final_time));
}

static tactus_status give_row(tactus_integrator *self, double t, tactus_error *error) {
    if (!observers_want_output(self))
        return TACTUS_OK;
    Vector *x = self->row;
    if (self->buffer && buffer_covers(self->buffer, t)) {
        buffer_interpolate(self->buffer, t, x);
        model_clip_nonnegative(self->model, x->data);
    } else if (sample_covers(self, t) || times_equal(t, self->progress.now.t)) {
        TRY(sample_at(self, t, self->row, &x, error));
    } else {
        return TACTUS_OK; /* it passed before there was an observer */
    }
    observers_output(self, t, x);
    return TACTUS_OK;
}

/* Gives the rows that are due, up to but not at `limit`. */
static tactus_status give_rows(tactus_integrator *self, double limit, tactus_error *error) {
    for (Output *output = self->output; output->next < output->count; output->next++) {
        const double t = time_at(output, output->next);
        if (!is_due(self, t) || self->context.direction * (limit - t) <= 0)
            break;
        TRY(give_row(self, t, error));
    }
    return TACTUS_OK;
}

/* A step that passes the final time leaves its true end; one that an event cuts short, the event.
 */
static tactus_status extend_buffer(tactus_integrator *self, bool whole, bool jump,
                                   tactus_error *error) {
    const Progress *progress = &self->progress;
    if (buffer_will_drop(self->buffer))
        TRY(give_rows(self, nextafter(buffer_node(self->buffer, 1).t, far_end(self)), error));

    const Vector *x = whole ? self->context.x : present_state(self);
    if (progress->has_step)
        sample_slope(self, whole ? 1 : progress->seen, x, self->slope);
    return buffer_append(self->buffer, (whole ? progress->end : progress->now).t, x,
                         progress->has_step ? self->slope : self->context.xdot, jump, error);
}

tactus_status output_advance(tactus_integrator *self, bool jump, tactus_error *error) {
    if (self->output->count < 0)
        observers_output(self, self->progress.now.t, present_state(self));
    return self->buffer ? extend_buffer(self, !self->progress.restart_due, jump, error)
                        : give_rows(self, far_end(self), error);
}

tactus_status output_break(tactus_integrator *self, tactus_error *error) {
    return self->buffer ? extend_buffer(self, true, true, error) : TACTUS_OK;
}

tactus_status output_retract(tactus_integrator *self, tactus_error *error) {
    const Progress *progress = &self->progress;
    const bool ahead = self->buffer && progress->seen < 1 && !progress->restart_due &&
                       buffer_remove(self->buffer, progress->end.t, NULL) == TACTUS_OK;
    return ahead ? extend_buffer(self, false, false, error) : TACTUS_OK;
}

tactus_status output_finish(tactus_integrator *self, tactus_error *error) {
    return give_rows(self, far_end(self), error);
}

void output_skip(tactus_integrator *self) {
    Output *output = self->output;
    for (output->next = 0;
         output->next < output->count && is_due(self, time_at(output, output->next));)
        output->next++;
}
