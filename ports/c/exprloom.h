/* Arduino looks for a library's header beside its source. */
#include "include/exprloom.h"
