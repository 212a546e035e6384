/* Finding every root of a system, and knowing that one has. */
#ifndef SD_ROOTS_H
#define SD_ROOTS_H

#include "isa.h"

/* Moves the converged, distinct roots to the front, and returns their number. */
int sd_distinct(const sd_system *system, int count, sd_root *roots);

/* For real parameters: marks the roots that are their own conjugates, and returns whether every
 * other root's conjugate is there too, as it must be in a full set. */
int sd_find_real(const sd_system *system, int count, const sd_root *roots, char *real);

/* Tracks a full set of roots from one parameter point to another, and returns how many distinct
 * ones arrived. Lost or merged paths are retried by other routes. With a `rescue` tracker, a few
 * lost paths are first given to that; without one, a path lost at the very end ends the search. */
int sd_find_roots(const sd_isa *isa, int system, const sd_complex *from, const sd_root *start,
                  const sd_complex *to, const sd_isa *rescue, sd_root *roots, sd_work *work);

/* Moves a full set of roots between two real poses that are close, and returns whether it is still
 * full. The roots are spoilt if it is not. */
int sd_follow(const sd_isa *isa, int system, const sd_complex *from, const sd_complex *to,
              sd_root *roots, sd_work *work);

#endif
