/* Tableaus whose numbers come from the tree. */
#ifndef TABLEAUS_CUSTOM_H
#define TABLEAUS_CUSTOM_H

#include "tableaus/butcher.h"

/* The kind "Custom" of the selection. */
extern const Part custom_tableau_part;

/* Fills the size and the arrays of a zeroed tableau from that kind's list. */
tactus_status custom_tableau_read(Section section, Arena *arena, ButcherTableau *tableau,
                                  tactus_error *error);

/* Derives the orders and the stability interval from the arrays. */
tactus_status custom_tableau_analyse(Section section, ButcherTableau *tableau, tactus_error *error);

#endif
