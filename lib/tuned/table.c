#include "lib/tuned/tuned.h"

const TunedCode TUNED(tuned) = {TUNED(kernels), TUNED(dense_create), TUNED(band_create),
                                TUNED(sparse_create)};
