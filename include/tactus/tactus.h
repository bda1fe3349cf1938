/* Tactus integrates F(t, x, x', p) = G(t, x, p) in time. This header is all that a program on
 * plain arrays needs; <tactus/vector.h> adds N_Vector states, <tactus/extend.h> parts of your own.
 */
#ifndef TACTUS_TACTUS_H
#define TACTUS_TACTUS_H

#include <tactus/integrator.h>
#include <tactus/methods.h>
#include <tactus/model.h>
#include <tactus/settings.h>
#include <tactus/status.h>

#endif
