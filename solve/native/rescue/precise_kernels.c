/* The generated kernels once more, on complex double-doubles instead of lanes. */
#include "rescue.h"

typedef struct { dd re, im; } cv;

typedef void (*sd_kernel)(const cv *x, const cv *p, const cv *dp, cv *step, cv *tangent);

/* Inlining thousands of these would take minutes to compile. */
#define OPERATION static __attribute__((noinline, unused)) cv

OPERATION cv_all(double re, double im) { return (cv){dd_of(re), dd_of(im)}; }
OPERATION cv_add(cv a, cv b) { return (cv){dd_add(a.re, b.re), dd_add(a.im, b.im)}; }
OPERATION cv_sub(cv a, cv b) { return (cv){dd_sub(a.re, b.re), dd_sub(a.im, b.im)}; }
OPERATION cv_scale(cv a, double k) { return (cv){dd_scale(a.re, k), dd_scale(a.im, k)}; }

OPERATION cv_mul(cv a, cv b)
{
    return (cv){dd_sub(dd_mul(a.re, b.re), dd_mul(a.im, b.im)),
                dd_add(dd_mul(a.re, b.im), dd_mul(a.im, b.re))};
}

OPERATION cv_inv(cv a)
{
    const dd norm = dd_add(dd_mul(a.re, a.re), dd_mul(a.im, a.im));
    return (cv){dd_div(a.re, norm), dd_div(dd_scale(a.im, -1), norm)};
}

OPERATION cv_add_mul(cv c, cv a, cv b) { return cv_add(c, cv_mul(a, b)); }
OPERATION cv_sub_mul(cv c, cv a, cv b) { return cv_sub(c, cv_mul(a, b)); }
OPERATION cv_mul_sub(cv c, cv a, cv b) { return cv_sub(cv_mul(a, b), c); }
#define cv_mul_real cv_mul
#define cv_add_mul_real cv_add_mul
#define cv_sub_mul_real cv_sub_mul
#define cv_mul_sub_real cv_mul_sub

/* The kernels are nothing but calls, which optimising would only make slow to compile. */
#ifndef __clang__
#pragma GCC push_options
#pragma GCC optimize("O0")
#endif
#include "kernels.h"
#ifndef __clang__
#pragma GCC pop_options
#endif

static void widen(cv *to, const double *from, int count)
{
    for (int i = 0; i < count; i++)
        to[i] = cv_all(from[2 * i], from[2 * i + 1]);
}

static void narrow(double *to, const cv *from, int count)
{
    for (int i = 0; i < count; i++) {
        to[2 * i] = from[i].re.high;
        to[2 * i + 1] = from[i].im.high;
    }
}

void sd_precise_kernel(int index, const double *x, const double *p, const double *dp, double *step,
                       double *tangent)
{
    const sd_system *system = &sd_systems[index];
    cv in[3][SD_MAX_PARAMETERS] = {0}, out[2][SD_MAX_UNKNOWNS];
    widen(in[0], x, system->unknowns);
    widen(in[1], p, system->parameters);
    widen(in[2], dp, system->parameters);
    kernels[index][0](in[0], in[1], in[2], out[0], out[1]);
    narrow(step, out[0], system->unknowns);
    narrow(tangent, out[1], system->unknowns);
}
