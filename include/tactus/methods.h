/* The catalogue of methods. */
#ifndef TACTUS_METHODS_H
#define TACTUS_METHODS_H

#include <tactus/status.h>

typedef enum tactus_stability {
    TACTUS_CONDITIONALLY_STABLE, /* stiff problems need small steps */
    TACTUS_A_ALPHA_STABLE,       /* stable in a sector around the negative real axis */
    TACTUS_A_STABLE,
    TACTUS_L_STABLE
} tactus_stability;

/* The forms of a model, each more general than the last. */
typedef enum tactus_form {
    TACTUS_EXPLICIT_FORM, /* x' = f */
    TACTUS_MASS_FORM,     /* M x' = f, with constant M */
    TACTUS_IMPLICIT_FORM  /* F(t, x, x') = G */
} tactus_form;

typedef struct tactus_method {
    size_t size;   /* set to sizeof(tactus_method) before the call */
    char name[96]; /* for tactus_settings_set_method */
    const char *stepper_type;
    int min_order, max_order; /* with the default parameters */
    tactus_stability stability;
    tactus_form form; /* the most general form that it takes */
    int dae_index;    /* the highest that it takes; 0 if it takes no DAE */
    bool adaptive;    /* it can choose its own steps */
    bool imex;        /* it treats the part G explicitly */
    bool multistep;   /* it carries more than the state from step to step */
} tactus_method;

/* The number of methods. */
TACTUS_API int tactus_method_count(void);

/* Describes the method with this index. */
TACTUS_API tactus_status tactus_method_describe(int index, tactus_method *method,
                                                tactus_error *error);

#endif
