/* From the key that a user gives to the place in the tree that it means. */
#ifndef PARAMS_ADDRESS_H
#define PARAMS_ADDRESS_H

#include "params/settings.h"

enum { ADDRESS_DEPTH = 16 };

/* The keys from the root down. */
typedef struct Address {
    struct {
        const char *name;
        bool exact; /* a user's name, whose case matters */
    } keys[ADDRESS_DEPTH];
    int depth;
    bool is_text; /* the parameter there takes a text */
    bool implied; /* it lies in a kind that is only implied */
} Address;

/* The address of a list, or with a `key` of one of its entries. */
Address address_of(const Schema *schema, const char *key);

/* Takes a full path or a bare name. The address may point into `key`, which gets cut up. */
tactus_status address_find(const tactus_settings *settings, char *key, Address *address,
                           tactus_error *error);

#endif
